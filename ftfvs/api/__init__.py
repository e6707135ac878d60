"""The public functions, and the one checked solve behind them and `ftfvs solve`."""
