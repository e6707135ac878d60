"""The optimum of a tiny component for any d, in less time than a MIP solver takes to start.

It is a plain branch and bound, with at most 2^n nodes of one cycle search each.
"""

import numpy as np

from ftfvs.algorithms.adjacency import Adjacency
from ftfvs.algorithms.cycles import lightest_cycle, new_search
from ftfvs.algorithms.jit import compiled
from ftfvs.instance import Flags, Floats, Ints

MOST_VERTICES = 16


@compiled
def lightest_solution(graph: Adjacency, weights: Floats, faults: int, order: Ints, known: Flags) -> Flags:
    """Start with all chosen; for each vertex of `order`, try to leave it out, then try to keep it."""
    n = len(weights)
    best, best_weight = known.copy(), 0.0
    for v in range(n):
        best_weight += weights[v] * known[v]
    chosen, search = np.ones(n), new_search(n)
    tried, paid = np.zeros(len(order) + 1, np.int64), np.zeros(len(order) + 1)
    depth = 0
    while depth >= 0:
        if depth == len(order) and paid[depth] < best_weight:
            best_weight = paid[depth]
            for v in range(n):
                best[v] = chosen[v] > 0
        if depth == len(order) or paid[depth] >= best_weight or tried[depth] == 2:
            if depth < len(order):
                chosen[order[depth]] = 1
            tried[depth] = 0
            depth -= 1
            continue
        v = order[depth]
        chosen[v] = tried[depth]
        tried[depth] += 1
        if chosen[v] or lightest_cycle(graph, chosen, v, faults + 0.5, search)[0] == 0:
            paid[depth + 1] = paid[depth] + chosen[v] * weights[v]
            depth += 1
    return best
