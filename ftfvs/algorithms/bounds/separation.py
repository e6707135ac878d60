"""Finds rows that every solution meets and a fractional point does not: cliques, cycles and forests."""

from typing import NamedTuple

import numpy as np

from ftfvs.algorithms.adjacency import adjacency_of, group_edge_ends
from ftfvs.algorithms.bounds.cliques import heavy_cliques, tight_pairs
from ftfvs.algorithms.bounds.forest_rows import dense_core, forest_row
from ftfvs.algorithms.connectivity import component_roots
from ftfvs.algorithms.cycles import VertexSets, as_lists, light_cycles, uncovered_cycles
from ftfvs.algorithms.reduction import sorted_edges
from ftfvs.instance import Flags, Floats, Instance

_LEAST_SHORTFALL = 0.01
_EDGES_A_ROUND = 3_000_000
_SPREAD = 0.1
_FOREST_ROWS_A_ROUND = 20


class Row(NamedTuple):
    vertices: list[int]
    coefficients: list[int] | None  # None for all ones
    demand: int


class Separator:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.graph = adjacency_of(instance)
        self._roots = np.argsort(-np.diff(self.graph.start), kind="stable")
        self._tight = tight_pairs(instance)

    def violated_rows(self, x: Floats) -> list[Row]:
        rows = self._cliques(x)
        # A triangle is implied by a clique, and one round of cliques is often all that is needed.
        if len(rows) < self.instance.n / 4:
            rows += self._cycles(x)
        return rows + self._forests(x)

    def rows_against(self, chosen: Flags, enough: int) -> list[Row]:
        """Empty exactly when `chosen` is a solution."""
        return self._cycle_rows(uncovered_cycles(self.graph, chosen, self.instance.faults, enough))

    def _cliques(self, x: Floats) -> list[Row]:
        if not len(self._tight):
            return []
        n = self.instance.n
        order = np.lexsort((-np.bincount(self._tight.ravel(), minlength=n), x))
        rank = np.argsort(order)
        graph = group_edge_ends(n, order[sorted_edges(n, rank[self._tight])[0]].ravel())
        spare = 1 if self.instance.faults else 2
        cliques = as_lists(heavy_cliques(graph, 1 - x, spare + _LEAST_SHORTFALL, order, 5 * _EDGES_A_ROUND))
        return [Row(clique, None, len(clique) - spare) for clique in cliques]

    def _cycles(self, x: Floats) -> list[Row]:
        demand, toll = self.instance.faults + 1 - _LEAST_SHORTFALL, min(1e-3, 0.1 / self.instance.n)
        cycles, done = light_cycles(self.graph, x, demand, toll, self._roots, _SPREAD, _EDGES_A_ROUND)
        self._roots = np.roll(self._roots, -done)
        return self._cycle_rows(cycles)

    def _cycle_rows(self, cycles: VertexSets) -> list[Row]:
        distinct = dict.fromkeys(tuple(sorted(cycle)) for cycle in as_lists(cycles))
        return [Row(list(cycle), None, self.instance.faults + 1) for cycle in distinct]

    def _forests(self, x: Floats) -> list[Row]:
        edges = self.instance.edges[dense_core(self.graph, x)[self.instance.edges].all(axis=1)]
        name = component_roots(self.instance.n, edges.ravel())[edges[:, 0]]
        names, sizes = np.unique(name, return_counts=True)
        rows = []
        for component in names[np.argsort(-sizes, kind="stable")[:_FOREST_ROWS_A_ROUND]]:
            coefficients, demand = forest_row(edges[name == component], x, self.instance.faults)
            if (x * coefficients).sum() < demand - _LEAST_SHORTFALL:
                vertices = np.flatnonzero(coefficients)
                rows.append(Row(vertices.tolist(), coefficients[vertices].tolist(), demand))
        return rows
