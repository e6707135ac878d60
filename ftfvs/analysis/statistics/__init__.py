"""The estimates and tests behind tables, figures and comparisons."""
