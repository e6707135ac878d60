"""From an experiment's YAML file to its checked settings."""
