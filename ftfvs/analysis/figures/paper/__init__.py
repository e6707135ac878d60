"""The figures that test the paper: its approximation, its FPT algorithm and its reduction."""
