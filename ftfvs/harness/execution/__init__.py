"""One run of one solver: isolated, limited and measured."""
