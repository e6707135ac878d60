"""The headline numbers as LaTeX macros, so that a paper's text follows its experiment."""

import re
import unicodedata
from collections.abc import Iterator

from ftfvs.analysis.findings import Findings
from ftfvs.analysis.summary import ratios
from ftfvs.analysis.tables.contents import ABSENT, median_text
from ftfvs.analysis.tables.latex import latex_text
from ftfvs.notation import ratio_text

_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def headline_numbers(findings: Findings) -> dict[str, str]:
    """Each macro's name, without the backslash, and its text."""
    return {f"ftfvs{name}": text for name, text in _numbers(findings)}


def latex_macros(findings: Findings) -> str:
    numbers = headline_numbers(findings).items()
    return "".join(f"\\newcommand{{\\{name}}}{{{latex_text(text)}}}\n" for name, text in numbers)


def _numbers(findings: Findings) -> Iterator[tuple[str, str]]:
    for name, count in findings.totals.items():
        yield _letters(name), f"{count:,}"
    for word, count in findings.verdict_counts.items():
        yield f"Claims{'Held' if word == 'holds' else word.capitalize()}", str(count)
    answers = [
        run
        for run in findings.runs
        if run["algorithm"] == "approx" and run["faults"] == 1 and run["finished"]
    ]
    for name, weighted in ("ApproxUnweighted", False), ("ApproxWeighted", True):
        yield from _ratios(name, *ratios(run for run in answers if run["weighted"] == weighted)[:3])
    stems: set[str] = set()
    for row in findings.by_solver.rows:
        stem = f"Solver{_letters(row['solver'])}"
        while stem in stems:
            stem += "X"
        stems.add(stem)
        yield f"{stem}Instances", f"{row['instances']:,}"
        yield f"{stem}Solved", f"{row['solved']:,}"
        yield f"{stem}MedianSeconds", median_text(row)
        yield from _ratios(stem, row["ratio_cases"], row["mean_ratio"], row["worst_ratio"])


def _ratios(stem: str, cases: int, mean: float | None, worst: float | None) -> Iterator[tuple[str, str]]:
    yield f"{stem}Cases", f"{cases:,}"
    yield f"{stem}MeanRatio", ABSENT if mean is None else ratio_text(mean)
    yield f"{stem}WorstRatio", ABSENT if worst is None else ratio_text(worst)


def _letters(name: str) -> str:
    """A macro's name holds only letters: `ilp-plain 2` becomes `IlpPlainTwo`."""
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z]+|\d", unaccented)
    return "".join((_DIGITS[int(word)] if word.isdigit() else word).capitalize() for word in words)
