"""Looks for a 1-fvs that leaves only a few trees, by annealing over colourings that may break the rules.

On graphs of high girth the best solutions leave three or four large trees, and no swap leads to or from
them. So give each unchosen vertex a colour, for its tree, and recolour one vertex at a time, at a penalty
for each thing that is wrong. A colouring with no penalty and no cycle is a solution. There is no guarantee.
"""

import math
from typing import NamedTuple

import numpy as np

from ftfvs.algorithms.adjacency import Adjacency, find_root
from ftfvs.algorithms.heuristics.randomness import NOISES, draw_bits, exponential_noise
from ftfvs.algorithms.jit import borrowing, compiled
from ftfvs.instance import Flags, Floats, Instance, Ints

_MOST_VERTICES = 500
# A conflict costs 1: an edge between two colours, or a chosen vertex's second edge into one colour.
_TEMPERATURE = 0.15
_SURPLUS_EDGE = 0.5  # for each edge that a colour has beyond those of a tree
_LONE_VERTEX = 1.0  # for a tree of one vertex, which would make up for a cycle in its colour
STEPS_A_MOVE = 3


class _Colouring(NamedTuple):
    colour: Ints  # the last colour stands for the chosen vertices
    seen: Ints  # by vertex and colour: how many neighbours have it
    surplus: Ints  # by colour: its edges less its vertices, plus 1


def colours_to_try(instance: Instance, solution: Flags) -> list[int]:
    """The numbers of trees that a lighter solution may have. Empty unless `solution` leaves few."""
    if instance.faults != 1 or instance.n > _MOST_VERTICES:
        return []
    degree = np.bincount(instance.edges.ravel(), minlength=instance.n)[solution]
    fewest = int(degree.max())  # a chosen vertex's edges go to different trees
    trees_and_inner_edges = (degree - 1).sum() - len(instance.edges) + instance.n
    if trees_and_inner_edges > 2 * fewest + 3 or len(degree) < 2 * fewest:
        return []
    return [fewest, fewest, fewest + 1] if trees_and_inner_edges >= 2 * fewest else [fewest]


@borrowing
def _change_of(graph: Adjacency, state: _Colouring, v: int, new: int) -> tuple[int, float]:
    """What giving v this colour adds to the conflicts, and to the other penalties."""
    colour, seen, surplus = state
    start, neighbours = graph
    old, chosen = colour[v], len(surplus) - 1
    unchosen = start[v + 1] - start[v] - seen[v, chosen]
    conflicts, penalty = 0, 0.0
    if old != chosen:
        conflicts -= unchosen - seen[v, old]
        penalty += _SURPLUS_EDGE * (max(0, surplus[old] - seen[v, old] + 1) - max(0, surplus[old]))
    if new != chosen:
        conflicts += unchosen - seen[v, new]
        penalty += _SURPLUS_EDGE * (max(0, surplus[new] + seen[v, new] - 1) - max(0, surplus[new]))
    lone = int(unchosen == 0)  # how many more lone vertices there are while v is unchosen
    for edge in range(start[v], start[v + 1]):
        u = neighbours[edge]
        gained, lost = (new != chosen) & (seen[u, new] > 0), (old != chosen) & (seen[u, old] > 1)
        conflicts += (colour[u] == chosen) * (int(gained) - int(lost))
        lone -= (colour[u] != chosen) & (seen[u, chosen] - (old == chosen) == start[u + 1] - start[u] - 1)
    joins = int(new == chosen) - int(old == chosen)
    for other in range(chosen):
        conflicts += joins * max(0, seen[v, other] - 1)
    return conflicts, penalty - _LONE_VERTEX * joins * lone


@borrowing
def _leaves_a_forest(graph: Adjacency, state: _Colouring, tree: Ints) -> bool:
    chosen = len(state.surplus) - 1
    for v in range(len(tree)):
        tree[v] = v
        for u in graph.neighbours[graph.start[v] : graph.start[v + 1]]:
            if u < v and state.colour[u] != chosen and state.colour[v] != chosen:
                if find_root(tree, u) == v:
                    return False
                tree[find_root(tree, u)] = v
    return True


@compiled
def colour_trees(
    graph: Adjacency, weights: Floats, colours: int, target: float, moves: int, random: Ints
) -> Flags:
    """A solution of at most the `target` weight, or else every vertex. The graph must be simple."""
    n = len(weights)
    state = _Colouring(np.full(n, colours), np.zeros((n, colours + 1), np.int64), np.full(colours + 1, 1))
    colour, seen, surplus = state
    overweight, unit = -target, 0.0
    for v in range(n):
        seen[v, colours] = graph.start[v + 1] - graph.start[v]
        overweight += weights[v]
        unit += weights[v] / n
    noise, tree, conflicts = exponential_noise(_TEMPERATURE, random), np.empty(n, np.int64), 0
    for _ in range(moves // n):
        for v in range(n):
            bits = draw_bits(random)
            old, new = colour[v], (bits & 0xFFFF) * colours >> 16
            new += new >= old
            more_conflicts, penalty = _change_of(graph, state, v, new)
            after = overweight + weights[v] * (int(new == colours) - int(old == colours))
            penalty += math.ceil(max(after, 0.0) / unit) - math.ceil(max(overweight, 0.0) / unit)
            if more_conflicts + penalty > noise[bits >> 16 & (NOISES - 1)] or weights[v] == 0:
                continue
            conflicts, overweight, colour[v] = conflicts + more_conflicts, after, new
            surplus[old] -= seen[v, old] - 1
            surplus[new] += seen[v, new] - 1
            for edge in range(graph.start[v], graph.start[v + 1]):
                seen[graph.neighbours[edge], old] -= 1
                seen[graph.neighbours[edge], new] += 1
            if conflicts == 0 and overweight <= 0 and _leaves_a_forest(graph, state, tree):
                return np.equal(colour, colours)
    return np.ones(n, np.bool_)
