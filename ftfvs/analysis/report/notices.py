"""What a reader should know that is no failure: new records, and doubts about runs, files and questions."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ftfvs.analysis.findings import Findings
from ftfvs.analysis.order import base_name
from ftfvs.notation import counted
from ftfvs.records import RunRecord

_NUMBER = r"\d[\d,.]*"


class Notice(NamedTuple):
    kind: str  # `New record`, `Warning` or `Note`
    text: str
    examples: Sequence[str] = ()  # one for each instance, where the text speaks of several


def find_notices(findings: Findings, plot_errors: Iterable[tuple[str, str]]) -> list[Notice]:
    """`plot_errors` has the name and the cause of each of the config's plots that could not be drawn."""
    return [
        *(Notice("New record", f"{instance}: {text}") for instance, text in findings.new_records.items()),
        *(Notice("Warning", f"plot {name} was not drawn: {cause}") for name, cause in plot_errors),
        *remarks_on_data(findings),
    ]


def remarks_on_data(findings: Findings) -> list[Notice]:
    """The warnings about runs, and the notes of the graph files' readers."""
    runs, instances = findings.experiment.runs, findings.experiment.instances
    warnings = ((f"{base_name(run)} on ", run.instance, text) for run in runs for text in run.warnings)
    notes = (("", instance.instance, text) for instance in instances for text in instance.notes)
    return [
        *_size_printed_first(runs),
        *_merge("Warning", warnings, varying=rf"{_NUMBER}|'[^']*'"),  # it may quote what a solver printed
        *_merge("Note", notes, varying=_NUMBER),
    ]


def _merge(kind: str, remarks: Iterable[tuple[str, str, str]], varying: str) -> Iterator[Notice]:
    """One notice for all the remarks on one subject that differ only where the pattern `varying` matches."""
    groups: dict[tuple[str, str], dict[str, str]] = {}
    for subject, instance, text in remarks:
        groups.setdefault((subject, re.sub(varying, "", text)), {}).setdefault(instance, text)
    for (subject, _), texts in groups.items():
        instance, text = next(iter(texts.items()))
        if len(texts) == 1:
            yield Notice(kind, f"{subject}{instance}: {text}")
        else:
            others = f"likewise {counted(len(texts) - 1, 'other instance')}"
            examples = [f"{name}: {remark}" for name, remark in texts.items()]
            yield Notice(kind, f"{subject}{instance} ({others}): {text}", examples)


def _size_printed_first(runs: Iterable[RunRecord]) -> Iterator[Notice]:
    """In one answer it may be chance that the first label is the number of the others."""
    fits: dict[str, list[bool]] = {}
    for run in runs:
        if "size_first" in run.details:
            fits.setdefault(base_name(run), []).append(run.details["size_first"] is True)
    for solver, answers in fits.items():
        if all(answers):
            yield Notice(
                "Warning",
                f"{solver} seems to print its solution's size first, which is read as one more vertex. The "
                f"first label is the number of the others in {len(answers):,} of "
                f"{counted(len(answers), 'answer')}. Print only the labels.",
            )
