"""A module for each format that declares its vertices. Each has `parse`, and most have `write`."""
