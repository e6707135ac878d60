"""What the records of one instance say against themselves and each other. No graph is needed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ftfvs.analysis.claims.consistency import find_inconsistency
from ftfvs.analysis.tolerance import exceeds
from ftfvs.notation import number_text
from ftfvs.records import InstanceRecord, RunRecord

_WITH_SOLUTION = ("optimal", "feasible", "timeout")


class Bound(NamedTuple):
    value: float
    origin: str


def find_run_contradictions(record: InstanceRecord, run: RunRecord) -> Iterator[str]:
    if cause := find_inconsistency(run, record):
        yield cause
    if run.weight is not None and run.status not in _WITH_SOLUTION:
        yield f"it is {run.status}, but has a weight"
    if run.weight is None and run.solution is not None and run.status != "invalid":
        yield f"it is {run.status}, but has a solution without a weight"
    if run.status == "optimal" and not run.exact:
        yield "it is optimal, but its solver proves no optimum"
    if run.progress and run.weight is not None:
        if run.progress[-1][1] != run.weight:
            yield f"its progress ends at {number_text(run.progress[-1][1])}, and not at its weight"
        if any(after[0] < before[0] or after[1] > before[1] for before, after in pairwise(run.progress)):
            yield "its progress is not a series of improvements"


def find_contradiction(record: InstanceRecord, runs: Sequence[RunRecord]) -> str | None:
    """The highest lower bound must not exceed the lightest solution. `known` is nobody's proof."""
    facts = record.facts
    optima = [Bound(facts["planted_optimum"], "the planted optimum")] if "planted_optimum" in facts else []
    if "vertex_cover" in facts:
        optima.append(Bound(facts["vertex_cover"] + 2, "the vertex cover plus 2"))
    upper, lower = list(optima), list(optima)
    if record.certified_bound is not None:
        lower.append(Bound(record.certified_bound, "the certified bound"))
    for run in runs:
        if run.lower_bound is not None:
            lower.append(Bound(run.lower_bound, f"the lower bound of {run.solver}"))
        if run.weight is not None:
            upper.append(Bound(run.weight, f"the solution of {run.solver}"))
            if run.status == "optimal":
                lower.append(Bound(run.weight, f"the optimum of {run.solver}"))
    if not upper:
        return None
    lightest = min(upper)
    for run in runs:
        if run.status == "infeasible":
            return f"{run.solver} says infeasible, but {_describe(lightest)}"
    if lower and exceeds(max(lower).value, lightest.value):
        return f"{_describe(max(lower))}, but {_describe(lightest)}"
    return None


def _describe(bound: Bound) -> str:
    return f"{bound.origin} is {number_text(bound.value)}"
