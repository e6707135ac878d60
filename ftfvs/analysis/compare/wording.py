"""The words and the table that the terminal, Markdown and JUnit outputs share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftfvs.analysis.compare.resources import NEEDS_INTERLEAVING
from ftfvs.analysis.compare.verdicts import (
    CHECKS,
    INCONCLUSIVE,
    NOT_JUDGED,
    SAME,
    Comparison,
    Finding,
    Unpaired,
)
from ftfvs.notation import counted
from ftfvs.records import rerun_command

HEADINGS = ("solver", "family", "pairs", *CHECKS)
MOVES_SHOWN = 3
_WRONG_SHOWN = 10
_NAMES_SHOWN = 5


class Example(NamedTuple):
    text: str
    command: str


class Remark(NamedTuple):
    text: str
    examples: Sequence[Example] = ()


def headline(comparison: Comparison) -> str:
    found = [
        f"{row.solver} on {row.family}: {', '.join(dict.fromkeys(map(_word, row.regressions)))}"
        for row in comparison.rows
        if row.regressions
    ]
    if found:
        return f"REGRESSION: {_some(found, '; ')}"
    still_open = sum(finding.verdict == INCONCLUSIVE for _, _, finding in comparison.findings())
    pairs = counted(sum(row.pairs for row in comparison.rows), "pair")
    caveat = f"; {counted(still_open, 'check')} inconclusive" if still_open else ""
    return f"No regression found in {pairs} of runs{caveat}."


def table(comparison: Comparison) -> list[list[str]]:
    return [
        [row.solver, row.family, str(row.pairs), *(_cell(check, row.findings[check]) for check in CHECKS)]
        for row in comparison.rows
    ]


def sections(comparison: Comparison) -> Iterator[tuple[str, list[Remark]]]:
    """Whatever the table cannot hold, under headings."""
    found: dict[str, list[Remark]] = {"Regressions": [], "Other changes": [], "Inconclusive": []}
    for row, check, finding in comparison.findings():
        text = f"{row.solver} on {row.family}, {check}: {describe(finding)}"
        if check in row.regressions:
            found["Regressions"].append(Remark(text, examples(comparison, finding)))
        elif finding.verdict == INCONCLUSIVE:
            if finding.detail != NEEDS_INTERLEAVING:  # said once, in the notes
                found["Inconclusive"].append(Remark(text))
        elif finding.verdict != NOT_JUDGED and (finding.detail or finding.moves):
            found["Other changes"].append(Remark(text, examples(comparison, finding)[:1]))
    found["On one side only"] = [Remark(unpaired_text(group)) for group in comparison.unpaired]
    found["Notes"] = [Remark(note) for note in comparison.notes]
    return ((heading, remarks) for heading, remarks in found.items() if remarks)


def describe(finding: Finding) -> str:
    summary = f"{finding.verdict} {finding.interval}" if finding.interval else finding.verdict
    return f"{summary}; {finding.detail}" if finding.detail else summary


def examples(comparison: Comparison, finding: Finding) -> list[Example]:
    return [
        Example(f"{move.run.instance}: {move.change}", rerun_command(comparison.new, move.run))
        for move in finding.moves[: _WRONG_SHOWN if finding.verdict == "wrong" else MOVES_SHOWN]
    ]


def unpaired_text(group: Unpaired) -> str:
    names = list(dict.fromkeys(run.instance for run in group.runs))
    runs = counted(len(group.runs), "run")
    return f"{group.solver} on {group.family}: {runs} only in {group.side} ({_some(names, ', ')})"


def _word(check: str) -> str:
    return "more memory" if check == "memory" else CHECKS[check]


def _cell(check: str, finding: Finding) -> str:
    if finding.verdict == NOT_JUDGED:
        return NOT_JUDGED if finding.detail else "-"
    verdict = finding.verdict.upper() if finding.verdict == CHECKS[check] else finding.verdict
    shown = finding.interval and (check != "weight" or finding.verdict != SAME)
    return f"{verdict} {finding.interval}" if shown else verdict


def _some(names: Sequence[str], separator: str) -> str:
    more = [f"and {len(names) - _NAMES_SHOWN} more"] if len(names) > _NAMES_SHOWN else []
    return separator.join([*names[:_NAMES_SHOWN], *more])
