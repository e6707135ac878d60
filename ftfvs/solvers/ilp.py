"""The fast exact solver: reduce the graph, split it into parts, and prove the optimum of each."""

import math
from collections import Counter

import numpy as np

from ftfvs.algorithms.adjacency import adjacency_of
from ftfvs.algorithms.exact.solve_component import ComponentSolver
from ftfvs.algorithms.girth import is_feasible, with_few_faults
from ftfvs.algorithms.heuristics.greedy import early_solutions
from ftfvs.algorithms.reduction import Reduction, reduced
from ftfvs.control import Control
from ftfvs.instance import Instance, Ints
from ftfvs.result import Result

_EDGES_SLOW_TO_REDUCE = 100_000


class _Assembly:
    """Puts the parts' solutions and bounds together, and reports them as they improve."""

    def __init__(self, instance: Instance, reduction: Reduction, control: Control) -> None:
        self._control = control
        self._taken = reduction.taken
        self._taken_weight = instance.weight_of(np.flatnonzero(reduction.taken))
        self._parts = reduction.parts()
        self._next_report = 0.0
        self.searches = [
            ComponentSolver(part.instance, control, self._report_when_due) for part in self._parts
        ]

    def best(self) -> tuple[Ints, float]:
        chosen = self._taken.copy()
        for part, search in zip(self._parts, self.searches, strict=True):
            chosen[part.origin[search.bracket.solution]] = True
        bounds = [self._taken_weight, *(search.bracket.bound for search in self.searches)]
        return np.flatnonzero(chosen), math.fsum(bounds)

    def report(self) -> None:
        before = self._control.elapsed()
        self._control.report(*self.best())
        self._next_report = before + 10 * (self._control.elapsed() - before)

    def _report_when_due(self) -> None:
        # With thousands of parts, reporting every change would take quadratic time.
        if self._control.elapsed() >= self._next_report:
            self.report()


def solve(instance: Instance, control: Control) -> Result[int]:
    instance = with_few_faults(instance)
    if not is_feasible(instance):
        return Result("infeasible")
    control.report(np.arange(instance.n), 0.0)
    if len(instance.edges) > _EDGES_SLOW_TO_REDUCE and instance.faults <= 1:
        for early in early_solutions(adjacency_of(instance), instance.weights, instance.faults):
            control.report(np.flatnonzero(early))
    reduction = reduced(instance, control.expired)
    assembly = _Assembly(instance, reduction, control)
    assembly.report()
    for search in assembly.searches:
        search.try_cheap_methods()
    assembly.report()
    counters = Counter(
        kernel_vertices=reduction.n, kernel_edges=len(reduction.edges), mip_nodes=0, mip_rows=0
    )
    for search in assembly.searches:
        counters.update(search.branch_and_cut())
    chosen, bound = assembly.best()
    solution, weight = frozenset(chosen.tolist()), instance.weight_of(chosen)
    if all(search.bracket.closed for search in assembly.searches):
        return Result("optimal", solution, weight, weight, counters=dict(counters))
    return Result("timeout", solution, weight, min(bound, weight), counters=dict(counters))


def warm_up() -> None:
    """Solve a weighted ring with chords, which reaches SCIP."""
    edges = [(v, (v + step) % 19) for v in range(19) for step in (1, 4)]
    solve(Instance.of(19, edges, np.arange(19) % 3 + 1, faults=2), Control())
