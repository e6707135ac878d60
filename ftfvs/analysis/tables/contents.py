"""What the tables hold."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from ftfvs.analysis.claims import UNTESTABLE
from ftfvs.analysis.claims.case import Verdict
from ftfvs.analysis.summary import SUMMARY_COLUMNS, Row, summarise
from ftfvs.analysis.tables.table import Column, Table
from ftfvs.notation import ratio_text, seconds_text

ABSENT = "\N{EN DASH}"
_NAME_WIDTHS = {"family": 22, "solver": 14}
_CLAIM_FIELDS = (
    *("claim", "verdict", "cases", "violations"),
    *("worst_instance", "worst_value", "worst_bound", "worst_case", "statement"),
)
SUMMARY_NOTE = (
    "Each row is over the instances that its solver was given, which may differ between solvers. "
    "One is solved when every repeat finished; for a heuristic, that is no proof. "
    "The median counts an unfinished run at its time limit, and ≥ marks one that depends on such a run. "
    "Ratios are over only the n instances with a verified solution, a timeout's best included, and a proved "
    "optimum. Without a proof, the ratio to the best lower bound is an upper estimate."
)


def claims_table(verdicts: Sequence[Verdict]) -> Table:
    columns = [
        Column("Claim", itemgetter("claim"), numeric=False),
        Column("Statement", itemgetter("statement"), numeric=False, width=36),
        Column("Verdict", itemgetter("verdict"), numeric=False),
        Column("Cases", _shown("cases")),
        Column("Worst case", _worst_case, numeric=False, width=44),
    ]
    caption = f"The claims, each with its number of cases and the worst of them. {UNTESTABLE}"
    return Table("claims", "Claims", caption, list(map(_claim_row, verdicts)), _CLAIM_FIELDS, columns)


def summary_table(name: str, runs: Sequence[Row], by: Sequence[str]) -> Table:
    columns = [
        *(Column(key.capitalize(), itemgetter(key), numeric=False, width=_NAME_WIDTHS[key]) for key in by),
        Column("solved", lambda row: f"{row['solved']:,}/{row['instances']:,}", group="Instances"),
        Column("timeout", _shown("timeouts"), group="Instances"),
        Column("failed", _shown("failed"), group="Instances"),
        Column("unsup.", _shown("unsupported"), group="Instances"),
        Column("median", median_text, group="Seconds"),
        Column("n", _shown("ratio_cases"), group="Ratio to OPT"),
        Column("mean", _shown("mean_ratio", ratio_text), group="Ratio to OPT"),
        Column("worst", _shown("worst_ratio", ratio_text), group="Ratio to OPT"),
        Column("n", _shown("upper_estimate_cases"), group="Upper estimate"),
        Column("mean", _shown("mean_ratio_upper_estimate", ratio_text), group="Upper estimate"),
        Column("worst", _shown("worst_ratio_upper_estimate", ratio_text), group="Upper estimate"),
    ]
    rows = summarise(runs, by)
    if not any(row["upper_estimate_cases"] for row in rows):
        columns = columns[:-3]
    title = f"By {' and '.join(by)}"
    return Table(
        name, title, f"Results {title.lower()}. {SUMMARY_NOTE}", rows, (*by, *SUMMARY_COLUMNS), columns
    )


def median_text(row: Row) -> str:
    return ("≥" if row["median_is_lower_bound"] else "") + _shown("median_seconds", seconds_text)(row)


def _shown(field: str, text: Callable[[Any], str] = "{:,}".format) -> Callable[[Row], str]:
    return lambda row: ABSENT if row[field] is None else text(row[field])


def _claim_row(verdict: Verdict) -> Row:
    worst: tuple[object, ...] = (None,) * 4
    if verdict.cases:
        case = verdict.cases[0]
        worst = case.run.instance, case.value, case.bound, case.text
    claim = verdict.claim
    values = claim.name, verdict.word, len(verdict.cases), len(verdict.violations), *worst, claim.statement
    return dict(zip(_CLAIM_FIELDS, values, strict=True))


def _worst_case(row: Row) -> str:
    return f"{row['worst_case']}, on {row['worst_instance']}" if row["cases"] else ABSENT
