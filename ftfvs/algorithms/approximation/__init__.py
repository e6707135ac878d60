"""The parts of the algorithms with a proved factor."""
