"""The fast exact solver: reduce the graph, split it into components, and prove the optimum of each."""

import math
from collections import Counter

import numpy as np

from ftfvs.algorithms.adjacency import adjacency_of
from ftfvs.algorithms.exact.solve_component import ComponentSolver
from ftfvs.algorithms.girth import cap_faults, is_feasible
from ftfvs.algorithms.heuristics.greedy import greedy_solutions
from ftfvs.algorithms.reduction import Reduction, reduce_instance
from ftfvs.control import Control
from ftfvs.instance import Instance, Ints
from ftfvs.result import Result

_EDGES_SLOW_TO_REDUCE = 100_000


class _Components:
    """Puts the components' solutions and bounds together, and reports them as they improve."""

    def __init__(self, instance: Instance, reduction: Reduction, control: Control) -> None:
        self._control = control
        self._taken = reduction.taken
        self._taken_weight = instance.weight_of(np.flatnonzero(reduction.taken))
        self._components = reduction.components()
        self._next_report = 0.0
        self.solvers = [
            ComponentSolver(component.instance, control, self._report_when_due)
            for component in self._components
        ]

    def best(self) -> tuple[Ints, float]:
        chosen = self._taken.copy()
        for component, solver in zip(self._components, self.solvers, strict=True):
            chosen[component.origin[solver.bounds.solution]] = True
        bounds = [self._taken_weight, *(solver.bounds.bound for solver in self.solvers)]
        return np.flatnonzero(chosen), math.fsum(bounds)

    def report(self) -> None:
        before = self._control.elapsed()
        self._control.report(*self.best())
        self._next_report = before + 10 * (self._control.elapsed() - before)

    def _report_when_due(self) -> None:
        # With thousands of components, reporting every change would take quadratic time.
        if self._control.elapsed() >= self._next_report:
            self.report()


def solve(instance: Instance, control: Control) -> Result[int]:
    instance = cap_faults(instance)
    if not is_feasible(instance):
        return Result("infeasible")
    control.report(np.arange(instance.n), 0.0)
    if len(instance.edges) > _EDGES_SLOW_TO_REDUCE and instance.faults <= 1:
        for early in greedy_solutions(adjacency_of(instance), instance.weights, instance.faults):
            control.report(np.flatnonzero(early))
    reduction = reduce_instance(instance, control.expired)
    whole = _Components(instance, reduction, control)
    whole.report()
    for solver in whole.solvers:
        solver.try_cheap_methods()
    whole.report()
    counters = Counter(
        kernel_vertices=reduction.n, kernel_edges=len(reduction.edges), mip_nodes=0, mip_rows=0
    )
    for solver in whole.solvers:
        counters.update(solver.branch_and_cut())
    chosen, bound = whole.best()
    solution, weight = frozenset(chosen.tolist()), instance.weight_of(chosen)
    if all(solver.bounds.closed for solver in whole.solvers):
        return Result("optimal", solution, weight, weight, counters=dict(counters))
    return Result("timeout", solution, weight, min(bound, weight), counters=dict(counters))


def warm_up() -> None:
    """Solve a weighted ring with chords, which reaches SCIP."""
    edges = [(v, (v + step) % 19) for v in range(19) for step in (1, 4)]
    solve(Instance.of(19, edges, np.arange(19) % 3 + 1, faults=2), Control())
