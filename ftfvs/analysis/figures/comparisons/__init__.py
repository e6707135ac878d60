"""The figures that compare the solvers of any experiment."""
