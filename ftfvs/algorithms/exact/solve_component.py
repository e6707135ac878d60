"""Proves the optimum of one component, by the cheapest means that does.

The methods share the work by counted steps, never by the clock, so a finished run repeats exactly.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ftfvs.algorithms.adjacency import adjacency_of
from ftfvs.algorithms.bounds.forest_rows import forest_bound
from ftfvs.algorithms.exact import bitset_search, enumeration
from ftfvs.algorithms.exact.bounds import Bounds
from ftfvs.algorithms.exact.branch_and_cut import BranchAndCut
from ftfvs.algorithms.heuristics.annealing import anneal
from ftfvs.algorithms.heuristics.greedy import greedy_solution, greedy_solutions
from ftfvs.control import Control
from ftfvs.instance import Flags, Floats, Instance

_FIRST_STEPS = 500_000  # about 5 ms, which SCIP needs to start
_STEPS_BETWEEN_CLOCK_CHECKS = 5_000_000
_ANNEALING_SHARE = 0.3  # of SCIP's work


class ComponentSolver:
    """`on_change` is called whenever a bound or the solution improves."""

    def __init__(self, instance: Instance, control: Control, on_change: Callable[[], None]) -> None:
        self._instance, self._control = instance, control
        self._graph = adjacency_of(instance)
        self._early = greedy_solutions(self._graph, instance.weights, instance.faults)
        self.bounds = Bounds(instance.weights, next(self._early), on_change)
        self._search: bitset_search.BitsetSearch | None = None
        self._annealed = self._searched = self._restarts = 0

    def try_cheap_methods(self) -> None:
        instance, bounds = self._instance, self.bounds
        self._offer_each(self._early)
        if self._is_over():
            return
        paid = np.flatnonzero(instance.weights)
        if len(paid) <= enumeration.MOST_VERTICES:
            order = paid[np.argsort(-instance.weights[paid], kind="stable")]
            faults = instance.faults
            bounds.offer(
                enumeration.lightest_solution(self._graph, instance.weights, faults, order, bounds.solution)
            )
            bounds.close()
            return
        bounds.raise_bound(forest_bound(instance))
        self._anneal(bounds.solution, min(300 * len(instance.edges), _FIRST_STEPS))
        if instance.faults == 1 and instance.n <= bitset_search.MOST_VERTICES and not self._is_over():
            self._search = bitset_search.BitsetSearch(instance, bounds)
            self._search_up_to(_FIRST_STEPS)

    def branch_and_cut(self) -> dict[str, int]:
        """Returns counters."""
        if self._is_over():
            return {}
        return BranchAndCut(self._instance, self.bounds, self._control, self._assist).run()

    def _is_over(self) -> bool:
        return self.bounds.closed or self._control.expired()

    def _assist(self, lp_point: Callable[[], Floats], work: int) -> None:
        """Beside SCIP: round its LP point and anneal from there, in ever longer runs, and go on searching."""
        instance = self._instance
        steps = int(_ANNEALING_SHARE * work) - self._annealed
        if steps > max(self._annealed / 3, 20 * len(instance.edges)):
            guide = instance.weights * (1.01 - lp_point().clip(0, 1))
            rounded = greedy_solution(self._graph, guide, instance.faults)
            self.bounds.offer(rounded)
            self._anneal(rounded, steps)
        self._search_up_to(int(work * min(2, (80 / instance.n) ** 2)))

    def _anneal(self, start: Flags, steps: int) -> None:
        self._annealed += steps
        self._restarts += 1
        self._offer_each(anneal(self._instance, start, steps, self._control.seed + self._restarts))

    def _offer_each(self, solutions: Iterator[Flags]) -> None:
        while not self._is_over() and (best := next(solutions, None)) is not None:
            self.bounds.offer(best)

    def _search_up_to(self, total_steps: int) -> None:
        while self._search and total_steps - self._searched >= _FIRST_STEPS and not self._is_over():
            steps = min(total_steps - self._searched, _STEPS_BETWEEN_CLOCK_CHECKS)
            self._search.advance(steps)
            self._searched += steps
