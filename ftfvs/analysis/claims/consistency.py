"""Stored runs that cannot be true, as far as the records show without the graphs.

This is no verification, which `ftfvs check` does. It notices a damaged or edited folder at no cost.
"""

from collections.abc import Iterator

from ftfvs.analysis.evidence import Observations
from ftfvs.analysis.tolerance import exceeds
from ftfvs.notation import counted, number_text
from ftfvs.records import InstanceRecord, RunRecord


def inconsistencies(observations: Observations) -> Iterator[tuple[RunRecord, str]]:
    weighed: dict[tuple[str, int], RunRecord] = {}
    for run, instance, _ in observations:
        cause = find_inconsistency(run, instance)
        if not (cause or _has_unit_weights(instance)) and run.weight is not None and run.solution is not None:
            first = weighed.setdefault((instance.graph_key, hash(tuple(run.solution))), run)
            if first.solution == run.solution and _differ(run.weight, first.weight or 0):
                cause = (
                    f"its solution has the weight {number_text(run.weight)} here, "
                    f"and {number_text(first.weight or 0)} in a run of {first.solver}"
                )
        if cause:
            yield run, cause


def find_inconsistency(run: RunRecord, instance: InstanceRecord) -> str | None:
    if run.weight is None:
        return f"it is {run.status}, but has no weight" if run.status in ("optimal", "feasible") else None
    weight, solution = number_text(run.weight), run.solution
    if solution is None:
        return f"it has the weight {weight}, but no solution"
    if solution and not 0 <= min(solution) <= max(solution) < instance.vertices:
        return f"its solution has a vertex outside the graph's {instance.vertices:,}"
    if len(set(solution)) < len(solution):
        return "its solution lists a vertex twice"
    unit = _has_unit_weights(instance)
    if len(solution) != run.weight if unit else bool(solution) != bool(run.weight):
        size = counted(len(solution), "vertex", "vertices")
        return f"its solution has {size}{' of weight 1' if unit else ''}, but the weight {weight}"
    return None


def _has_unit_weights(instance: InstanceRecord) -> bool:
    return instance.weights == "unit" and not instance.weighted


def _differ(first: float, second: float) -> bool:
    return exceeds(first, second) or exceeds(second, first)
