"""The paper's reduction rules and its fixed-parameter search."""
