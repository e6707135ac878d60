"""Stored instances and runs, and the keys that say when they are out of date."""
