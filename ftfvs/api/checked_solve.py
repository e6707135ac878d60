"""One checked answer: what `ftfvs solve` and `ftfvs.solve` share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from ftfvs.api.supervise import supervise
from ftfvs.errors import InputError, SolverError
from ftfvs.instance import Instance
from ftfvs.notation import cycle_text
from ftfvs.result import Result
from ftfvs.solvers import check_options, find_solver, load_solver
from ftfvs.verify import offending_cycle, too_short_cycle

MAX_SEED = 2**63 - 1
_BOUND_TOLERANCE = 1e-9


def check_request(solver: str, time_limit: float | None, seed: int, options: Mapping[str, Any]) -> None:
    """Everything that can be refused before a graph is read."""
    find_solver(str(solver))
    check_options(solver, options)
    if time_limit is not None and not (_is(time_limit, Real) and time_limit > 0):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if not (_is(seed, Integral) and 0 <= seed <= MAX_SEED):
        raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")


def _is(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def solve_checked(
    instance: Instance,
    labels: Sequence[object],
    solver: str,
    time_limit: float | None,
    seed: int,
    options: Mapping[str, Any],
) -> Result[int]:
    """A verified result. When it is `infeasible`, `details["cycle"]` holds the proof.

    `labels` name the vertices in messages.
    """
    limit = None if time_limit is None or math.isinf(time_limit) else float(time_limit)
    result = supervise(load_solver(solver), instance, limit, int(seed), options)
    if result.status == "unsupported":
        reason = result.message or f"{solver} does not handle this instance"
        advice = "" if "use ilp" in reason else "; ilp takes any graph, d and weights"
        return replace(result, message=reason + advice)
    if result.status == "infeasible":
        return _checked_infeasible(instance, labels, solver, result)
    if result.solution is None:
        if result.status != "timeout":
            raise SolverError(f"{solver} said {result.status!r}, but gave no solution")
        return replace(result, weight=None)
    try:
        cycle = offending_cycle(instance, result.solution)
    except ValueError as error:
        raise SolverError(f"the answer of {solver} is wrong: {error}") from None
    if cycle is not None:
        raise SolverError(f"the answer of {solver} is wrong: it misses the cycle {cycle_text(cycle, labels)}")
    weight, bound = instance.weight_of(result.solution), result.lower_bound
    if bound is not None and bound > weight * (1 + _BOUND_TOLERANCE):
        raise SolverError(f"the lower bound {bound} of {solver} is wrong: its solution weighs {weight}")
    return replace(result, weight=weight, lower_bound=None if bound is None else min(float(bound), weight))


def _checked_infeasible(
    instance: Instance, labels: Sequence[object], solver: str, result: Result[int]
) -> Result[int]:
    cycle = too_short_cycle(instance)
    if cycle is None:
        raise SolverError(f"the answer of {solver} is wrong: it said 'infeasible', but a solution exists")
    message = (
        f"the cycle {cycle_text(cycle, labels)} has length {len(cycle)},"
        f" and d = {instance.faults} needs {instance.faults + 1} vertices on every cycle"
    )
    details = {**result.details, "cycle": cycle}
    return Result(
        "infeasible", seconds=result.seconds, counters=result.counters, details=details, message=message
    )
