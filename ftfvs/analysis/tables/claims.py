"""The table of claims."""

from collections.abc import Sequence

import pandas as pd

from ftfvs.analysis.claims import UNTESTABLE
from ftfvs.analysis.claims.case import Verdict
from ftfvs.analysis.tables.table import ABSENT, Column, Row, Table, name_column, shown

_FIELDS = (
    *("claim", "verdict", "cases", "violations"),
    *("worst_instance", "worst_value", "worst_bound", "worst_case", "statement", "source", "undecided"),
)


def claims_table(verdicts: Sequence[Verdict]) -> Table:
    columns = [
        name_column("Claim", "claim", 12),
        name_column("Source", "source", 6),
        name_column("Statement", "statement", 34),
        name_column("Verdict", "verdict", 8),
        Column("Cases", _cases),
        Column("Worst case", _worst_case, numeric=False, width=40),
    ]
    caption = (
        "The claims, each with its number of cases and the worst of them. Its source is the experiment's "
        "config, the paper, or ftfvs. "
        + "In parentheses are further instances that neither confirm nor violate it. "
        * any(verdict.undecided for verdict in verdicts)
        + UNTESTABLE * any(verdict.cases and verdict.claim.source == "paper" for verdict in verdicts)
    )
    data = pd.DataFrame(map(_row, verdicts), columns=_FIELDS)
    return Table("claims", "Claims", caption.strip(), data, columns, stub=len(columns))


def _row(verdict: Verdict) -> tuple[object, ...]:
    worst: tuple[object, ...] = (None,) * 4
    if verdict.cases:
        case = verdict.cases[0]
        worst = case.run.instance, case.value, case.bound, case.text
    claim, counts = verdict.claim, (len(verdict.cases), len(verdict.violations))
    return claim.name, verdict.word, *counts, *worst, claim.statement, claim.source, len(verdict.undecided)


def _cases(row: Row) -> str:
    return shown("cases")(row) + (f" ({row['undecided']:,})" if row["undecided"] else "")


def _worst_case(row: Row) -> str:
    return f"{row['worst_case']}, on {row['worst_instance']}" if row["cases"] else ABSENT
