"""The paper's fixed-parameter algorithm, for d = 1 and equal weights. See docs/fpt.md for the departures."""

from collections.abc import Collection
from typing import Any

from ftfvs.algorithms.paper.dict_graph import Watch, disjoint_cycles
from ftfvs.algorithms.paper.lower_bounds import packing_bound
from ftfvs.algorithms.paper.rules import Extension, why_unsupported
from ftfvs.algorithms.paper.search import Decision, search, search_counters
from ftfvs.control import Control
from ftfvs.errors import InputError
from ftfvs.instance import Instance
from ftfvs.result import Result


def solve(instance: Instance, control: Control, *, prune: int = 1) -> Result[int]:
    """Decide k after k, from one below a lower bound, so that the No at OPT - 1 is really found."""
    if reason := why_unsupported(instance):
        return Result("unsupported", message=reason)
    if instance.has_self_loop:
        return Result("infeasible")
    unit = instance.weight_of([0]) if instance.n else 1.0
    counters = search_counters()
    decisions: list[dict[str, Any]] = []
    details = {"decisions": decisions}
    bound = 0
    try:
        root = Extension.of(instance, (), counters, Watch(control))
        root.reduce()
        bound = len(root.chosen)
        if prune:
            bound = packing_bound(root, disjoint_cycles(root.outside(), root.watch))
        k = max(bound - 1, 0)
        while True:
            control.report(lower_bound=unit * bound)
            decision = search(root, k, bool(prune))
            decisions.append(_as_json(decision))
            if decision.solution is not None:
                weight = instance.weight_of(decision.solution)
                return Result("optimal", decision.solution, weight, weight, None, counters, details)
            bound = k = k + 1
    except TimeoutError:
        return Result("timeout", lower_bound=unit * bound, counters=counters, details=details)


def decide(
    instance: Instance, chosen: Collection[int], k: int, control: Control | None = None, *, prune: int = 1
) -> frozenset[int] | None:
    """A 1-fvs of at most k vertices that holds `chosen`, or None. Raises `TimeoutError` at the limit."""
    if reason := why_unsupported(instance):
        raise InputError(reason)
    if not all(0 <= v < instance.n for v in chosen):
        raise InputError(f"a chosen vertex lies outside 0..{instance.n - 1}")
    if instance.has_self_loop:
        return None
    root = Extension.of(instance, chosen, search_counters(), Watch(control or Control()))
    root.reduce()
    return search(root, k, bool(prune)).solution


def _as_json(decision: Decision) -> dict[str, Any]:
    cycle = decision.tightest_cycle
    return {
        "k": decision.k,
        "answer": decision.solution is not None,
        "nodes": decision.nodes,
        "tightest_cycle": None if cycle is None else cycle._asdict(),
    }
