"""The files in tables/, each with a short caption. The workflow reads this, so it imports nothing."""

_IN_EVERY_FORMAT = {
    "claims": "Each claim with its verdict, its number of cases and the worst of them.",
    "ranking": "The solvers ranked by weight, then by time.",
    "solvers": "How each solver did over all its instances.",
    "summary": "How each solver did on each family.",
    "pairs": "Wins, ties and losses of each pair of solvers, with the effect size and its significance.",
    "instances": "Each instance with its best known weight, and each solver's weight and time.",
}
# In the order in which they are written.
TABLE_FILES = {
    **{f"{name}.{kind}": text for name, text in _IN_EVERY_FORMAT.items() for kind in ("csv", "md", "tex")},
    "macros.tex": "The headline numbers as LaTeX macros.",
    "failures.csv": "Every violation, contradiction, invalid answer, error and memout.",
    "progress.csv": "A row for each improvement of each run.",
    "runs.csv": "A row for each run.",
}
