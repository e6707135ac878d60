"""The files in tables/, each with a short caption. The workflow reads this, so it imports nothing."""

_IN_EVERY_FORMAT = {
    "claims": "Each claim with its verdict, its number of cases and the worst of them.",
    "solvers": "How each solver did over all its instances.",
    "summary": "How each solver did on each family.",
}
# In the order in which they are written.
TABLE_FILES = {
    **{f"{name}.{kind}": text for name, text in _IN_EVERY_FORMAT.items() for kind in ("csv", "md", "tex")},
    "macros.tex": "The headline numbers as LaTeX macros.",
    "failures.csv": "Every violation, contradiction, invalid answer, error and memout.",
    "runs.csv": "A row for each run.",
}
