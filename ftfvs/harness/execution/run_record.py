"""Turn what a solver said into a true record. This happens outside its clock and its limits."""

from dataclasses import fields, replace

from ftfvs.families import check_solution
from ftfvs.harness.config.settings import Limits, SolverEntry
from ftfvs.harness.execution.outcome import Outcome
from ftfvs.harness.instances.building import BuiltInstance
from ftfvs.harness.machine import machine_digest
from ftfvs.notation import cycle_text
from ftfvs.records import RunRecord
from ftfvs.verify import offending_cycle, too_short_cycle

_ANSWERS = ("optimal", "feasible", "infeasible", "timeout")


def checked_record(
    entry: SolverEntry, built: BuiltInstance, limits: Limits, seed: int, repeat: int, outcome: Outcome
) -> RunRecord:
    if outcome.status not in _ANSWERS or outcome.status == "infeasible":
        outcome = replace(outcome, solution=None, lower_bound=None)
    if fault := _fault(built, outcome):
        outcome = replace(outcome, status="invalid", lower_bound=None, message=fault)
    else:
        outcome = _within(limits, outcome)
    verified = None if outcome.status == "invalid" else outcome.solution
    weight = None if verified is None else built.instance.weight_of(verified)
    if outcome.status == "optimal" and not entry.exact:
        outcome = replace(outcome, status="feasible")
    if outcome.status == "optimal" and outcome.lower_bound is None:
        outcome = replace(outcome, lower_bound=weight)
    if not (entry.exact or entry.algorithm):
        outcome = replace(outcome, lower_bound=None)
    return RunRecord(
        family=built.record.family,
        instance=built.record.instance,
        solver=entry.name,
        algorithm=entry.algorithm,
        exact=entry.exact,
        repeat=repeat,
        seed=seed,
        time_limit=limits.seconds,
        weight=weight,
        checks={} if verified is None else check_solution(built.certificate, built.instance, verified),
        machine=machine_digest(),
        **{known.name: getattr(outcome, known.name) for known in fields(outcome)},
    )


def _within(limits: Limits, outcome: Outcome) -> Outcome:
    """A run may pass a limit between two looks at it, or end in the grace after its time."""
    if (outcome.peak_mb or 0) > limits.memory_mb:
        message = f"it needed more than {limits.memory_mb:g} MB"
        return replace(outcome, status="memout", solution=None, lower_bound=None, message=message)
    if (outcome.seconds or 0) > limits.seconds and outcome.status in _ANSWERS:
        return replace(outcome, status="timeout")
    return outcome


def _fault(built: BuiltInstance, outcome: Outcome) -> str | None:
    instance, solution = built.instance, outcome.solution
    if outcome.status == "infeasible" and too_short_cycle(instance) is None:
        return f"it says infeasible, but every cycle has more than {instance.faults} vertices"
    if solution is None:
        return f"it says {outcome.status}, with no solution" if outcome.status in _ANSWERS[:2] else None
    for vertex in (*solution[:1], *solution[-1:]):
        if not 0 <= vertex < instance.n:
            return f"it names vertex {vertex}, but they run from 0 to {instance.n - 1}"
    cycle = offending_cycle(instance, solution)
    if cycle is None:
        return None
    held = len(set(cycle).intersection(solution))
    return f"it holds {held} of the cycle {cycle_text(cycle, built.labels)} and needs {instance.faults + 1}"
