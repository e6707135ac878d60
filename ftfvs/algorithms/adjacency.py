"""The graph as compiled code reads it, and union-find over its vertices."""

from typing import NamedTuple

import numpy as np

from ftfvs.algorithms.jit import borrowing, compiled
from ftfvs.instance import Instance, Ints


class Adjacency(NamedTuple):
    """The neighbours of v are neighbours[start[v] : start[v + 1]], once for each edge end."""

    start: Ints
    neighbours: Ints


def adjacency_of(instance: Instance) -> Adjacency:
    return group_edge_ends(instance.n, instance.edges.flatten())


@compiled
def group_edge_ends(n: int, ends: Ints) -> Adjacency:
    """`ends` holds the two ends of each edge, one after the other."""
    start = np.zeros(n + 1, np.int64)
    for v in ends:
        start[v] += 1
    for v in range(n):
        start[v + 1] += start[v]
    neighbours = np.empty(len(ends), np.int64)
    for index in range(len(ends) - 1, -1, -1):
        start[ends[index]] -= 1
        neighbours[start[ends[index]]] = ends[index ^ 1]
    return Adjacency(start, neighbours)


@borrowing
def find_root(parent: Ints, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v
