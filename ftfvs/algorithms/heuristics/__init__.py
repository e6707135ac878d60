"""Light solutions, with no guarantee."""
