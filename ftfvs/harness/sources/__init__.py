"""Data by reference: a git commit, or a URL with its SHA-256, fetched once into a cache."""
