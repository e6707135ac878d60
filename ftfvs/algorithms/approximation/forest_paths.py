"""A rooted forest whose paths can be searched for their least value, and lowered, in O(log^2 n).

This is a heavy path decomposition over a segment tree. The vertices are put in an order in which every
subtree, and every heavy path, is a range of positions.
"""

from typing import NamedTuple

import numpy as np

from ftfvs.algorithms.adjacency import Adjacency
from ftfvs.algorithms.jit import compiled, inner
from ftfvs.instance import Flags, Floats, Ints


class Forest(NamedTuple):
    """Each array is indexed by position."""

    vertex_at: Ints
    above: Ints  # the parent's position, or -1 at a root
    top: Ints  # where the heavy path begins


class SegmentTree(NamedTuple):
    """Each array is indexed by node. Position p is the leaf len(least) / 2 + 1 + p."""

    least: Floats
    where: Ints  # the position of the least value
    added: Floats  # to the node's whole range


@compiled
def rooted_forest(graph: Adjacency, removed: Flags) -> Forest:
    """The forest G - removed in preorder, each tree rooted at its first vertex."""
    start, neighbours = graph
    n = len(removed)
    parent = np.full(n, -1)
    seen = removed.copy()
    queue = np.empty(n, np.int64)
    count = head = 0
    for root in range(n):
        if not seen[root]:
            seen[root] = True
            queue[count] = root
            count += 1
        while head < count:
            v = queue[head]
            head += 1
            for edge in range(start[v], start[v + 1]):
                u = neighbours[edge]
                if not seen[u]:
                    seen[u] = True
                    parent[u] = v
                    queue[count] = u
                    count += 1
    size = np.full(n, 1)
    heavy = np.full(n, -1)
    for index in range(count - 1, -1, -1):
        v = queue[index]
        if parent[v] >= 0:
            size[parent[v]] += size[v]
            if heavy[parent[v]] < 0 or size[v] > size[heavy[parent[v]]]:
                heavy[parent[v]] = v
    vertex_at, above, top = np.empty(count, np.int64), np.full(count, -1), np.arange(count)
    position, next_free = np.empty(n, np.int64), np.empty(n, np.int64)
    next_tree = 0
    for index in range(count):
        v = queue[index]
        if parent[v] < 0:
            position[v] = next_tree
            next_tree += size[v]
        elif heavy[parent[v]] == v:
            position[v] = position[parent[v]] + 1
            top[position[v]] = top[position[v] - 1]
        else:
            position[v] = next_free[parent[v]]
            next_free[parent[v]] += size[v]
        next_free[v] = position[v] + 1 + (size[heavy[v]] if heavy[v] >= 0 else 0)
        vertex_at[position[v]] = v
        above[position[v]] = position[parent[v]] if parent[v] >= 0 else -1
    return Forest(vertex_at, above, top)


@inner
def common_ancestor(forest: Forest, a: int, b: int) -> int:
    """The lowest one, or -1 for positions in different trees."""
    _, above, top = forest
    while top[a] != top[b]:
        if top[a] < top[b]:
            a, b = b, a
        a = above[top[a]]
        if a < 0:
            return -1
    return min(a, b)


@inner
def _refresh(values: SegmentTree, node: int) -> None:
    least, where, added = values
    child = 2 * node + (least[2 * node + 1] < least[2 * node])
    least[node] = least[child] + added[node]
    where[node] = where[child]


@inner
def path_values(forest: Forest, weights: Floats) -> SegmentTree:
    vertex_at = forest.vertex_at
    leaves = 2
    while leaves < len(vertex_at) + 2:
        leaves *= 2
    values = SegmentTree(np.full(2 * leaves, np.inf), np.full(2 * leaves, -1), np.zeros(2 * leaves))
    for position in range(len(vertex_at)):
        values.least[leaves + 1 + position] = weights[vertex_at[position]]
        values.where[leaves + 1 + position] = position
    for node in range(leaves - 1, 0, -1):
        _refresh(values, node)
    return values


@inner
def _least_in_range(values: SegmentTree, first: int, last: int) -> tuple[float, int]:
    least, where, added = values
    left, right = len(least) // 2 + first, len(least) // 2 + last + 2
    left_value = right_value = np.inf
    left_position = right_position = -1
    while left ^ right != 1:
        if left % 2 == 0 and least[left + 1] < left_value:
            left_value, left_position = least[left + 1], where[left + 1]
        if right % 2 == 1 and least[right - 1] <= right_value:
            right_value, right_position = least[right - 1], where[right - 1]
        left //= 2
        right //= 2
        left_value += added[left]
        right_value += added[right]
    if right_value < left_value:
        left_value, left_position = right_value, right_position
    while left > 1:
        left //= 2
        left_value += added[left]
    return left_value, left_position


@inner
def add_to_range(values: SegmentTree, first: int, last: int, amount: float) -> None:
    least, _, added = values
    left, right = len(least) // 2 + first, len(least) // 2 + last + 2
    while left > 1:
        if right - left > 1:
            if left % 2 == 0:
                least[left + 1] += amount
                added[left + 1] += amount
            if right % 2 == 1:
                least[right - 1] += amount
                added[right - 1] += amount
        left //= 2
        right //= 2
        _refresh(values, left)
        _refresh(values, right)


@inner
def least_on_leg(forest: Forest, values: SegmentTree, low: int, high: int) -> tuple[float, int]:
    """The least value from `low` up to its ancestor `high`, both included, and its highest position."""
    _, above, top = forest
    best, best_position = np.inf, -1
    while low >= high:
        value, position = _least_in_range(values, max(top[low], high), low)
        if value <= best:
            best, best_position = value, position
        low = above[top[low]]
    return best, best_position


@inner
def add_below(forest: Forest, values: SegmentTree, low: int, high: int, amount: float) -> None:
    """Add `amount` from `low` up to its ancestor `high`, which is left out."""
    _, above, top = forest
    while low > high:
        add_to_range(values, max(top[low], high + 1), low, amount)
        low = above[top[low]]
