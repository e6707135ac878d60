"""The headline numbers as LaTeX macros, so that a paper's text follows its experiment."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

import pandas as pd

from ftfvs.analysis.findings import Findings, count_verdicts
from ftfvs.analysis.tables.latex_text import latex_text
from ftfvs.analysis.tables.summary import geomean_text, median_text
from ftfvs.analysis.tables.table import ABSENT, Table, percent_text, shown
from ftfvs.notation import ratio_text, seconds_text

_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def headline_numbers(findings: Findings, cases: pd.DataFrame, by_solver: Table) -> dict[str, str]:
    """Each macro's name, without the backslash, and its text."""
    numbers = (*_totals(findings), *_approx(cases), *_solvers(by_solver))
    return {f"ftfvs{name}": text for name, text in numbers}


def latex_macros(numbers: Mapping[str, str]) -> str:
    return "".join(f"\\newcommand{{\\{name}}}{{{latex_text(text)}}}\n" for name, text in numbers.items())


def _totals(findings: Findings) -> Iterator[tuple[str, str]]:
    yield "Partial", findings.partial
    for name, count in findings.totals.items():
        yield _letters(name), f"{count:,}"
    yield "CertifiedOptima", f"{findings.optimum_proofs['certified']:,}"
    yield "NewRecords", f"{len(findings.new_records):,}"
    verdicts = count_verdicts(findings.verdicts)
    for name, word in ("Held", "holds"), ("Violated", "violated"), ("Untested", "untested"):
        yield f"Claims{name}", str(verdicts[word])


def _approx(cases: pd.DataFrame) -> Iterator[tuple[str, str]]:
    rated = cases[(cases.algorithm == "approx") & (cases.faults == 1) & cases.finished & cases.ratio.notna()]
    for name, weighted in ("ApproxUnweighted", False), ("ApproxWeighted", True):
        own = rated[rated.weighted == weighted]
        means = own.groupby("instance").ratio.mean()  # approx may run under several names
        yield from _ratios(name, len(means), means.mean(), own.worst_ratio.max())


def _solvers(by_solver: Table) -> Iterator[tuple[str, str]]:
    stems: set[str] = set()
    for row in by_solver.rows:
        stem = f"Solver{_letters(row['solver'])}"
        while stem in stems:
            stem += "X"
        stems.add(stem)
        for count in "instances", "solved", "answered", "best":
            yield f"{stem}{count.capitalize()}", f"{row[count]:,}"
        yield f"{stem}MeanGapPercent", shown("mean_gap", percent_text)(row)
        yield f"{stem}MedianSeconds", median_text(row)
        yield f"{stem}GeomeanSeconds", geomean_text(row)
        yield f"{stem}ParTwoSeconds", shown("par2_seconds", seconds_text)(row)
        yield from _ratios(stem, row["ratio_cases"], row["mean_ratio"], row["worst_ratio"])


def _ratios(stem: str, cases: int, mean: float, worst: float) -> Iterator[tuple[str, str]]:
    yield f"{stem}Cases", f"{cases:,}"
    yield f"{stem}MeanRatio", ratio_text(mean) if cases else ABSENT
    yield f"{stem}WorstRatio", ratio_text(worst) if cases else ABSENT


def _letters(name: str) -> str:
    """A macro's name holds only letters: `ilp-plain 2` becomes `IlpPlainTwo`."""
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z]+|\d", unaccented)
    return "".join((_DIGITS[int(word)] if word.isdigit() else word).capitalize() for word in words)
