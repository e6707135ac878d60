"""From the families of a config to instances."""
