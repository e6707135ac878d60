"""The odd-wheel rows of vertex cover, on the graph of tight pairs. They raise the bound on meshes.

Let a hub's 2k + 1 partners form a ring. Without the hub a solution holds them all, and with it at least
k + 1 of them. So k times the hub's x, plus the sum of x on the ring, is at least 2k + 1.
"""

import numpy as np

from ftfvs.algorithms.adjacency import Adjacency, group_edge_ends
from ftfvs.algorithms.bounds.rows import Rows, make_rows
from ftfvs.algorithms.cycles import VertexSets
from ftfvs.algorithms.jit import compiled
from ftfvs.instance import Edges, Flags

_GREATEST_DEGREE = 50  # which keeps the search linear


def wheel_rows(n: int, tight: Edges) -> Rows:
    graph = group_edge_ends(n, tight.flatten())
    is_hub, degree = _find_hubs(graph), np.diff(graph.start)
    hubs = np.flatnonzero(is_hub)
    ring_starts = np.append(0, np.cumsum(degree[hubs]))
    ring = graph.neighbours[is_hub.repeat(degree)]
    members = np.insert(ring, ring_starts[:-1], hubs)
    coefficients = np.insert(np.ones_like(ring), ring_starts[:-1], degree[hubs] // 2)
    sets = VertexSets(ring_starts + np.arange(len(ring_starts)), members)
    return make_rows("wheel", sets, degree[hubs], coefficients)


@compiled
def _find_hubs(graph: Adjacency) -> Flags:
    """A ring may be several cycles: an odd number of vertices, each adjacent to two of the others."""
    start, neighbours = graph
    n = len(start) - 1
    is_hub, ring_of = np.zeros(n, np.bool_), np.full(n, -1)
    for hub in range(n):
        ring = neighbours[start[hub] : start[hub + 1]]
        is_hub[hub] = len(ring) >= 5 and len(ring) % 2 == 1
        for v in ring:
            ring_of[v] = hub
            is_hub[hub] &= start[v + 1] - start[v] <= _GREATEST_DEGREE
        for v in ring:
            if is_hub[hub]:
                on_ring = 0
                for u in neighbours[start[v] : start[v + 1]]:
                    on_ring += ring_of[u] == hub
                is_hub[hub] = on_ring == 2
    return is_hub
