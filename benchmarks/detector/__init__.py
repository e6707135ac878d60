"""How often `ftfvs regression` and `ftfvs compare` raise a false alarm, or miss a real slowdown."""
