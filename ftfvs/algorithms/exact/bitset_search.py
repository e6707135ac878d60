"""Branch and bound over bit sets for small parts at d = 1. It wins where the LP is weak: on dense graphs.

A vertex is open, chosen, or left out. The left-out ones form trees, and each tree acts as one link
among all the vertices that touch it. Two vertices with two links must both be chosen; two that are
linked, and also linked by way of a third, are in conflict: one of them must be chosen.

A node is a block of bit sets, `words` integers each: for each vertex what it is linked to (for a tree,
at its root), then for each vertex its conflicts, the open set, the chosen set; then a union-find array.
"""

import numpy as np

from ftfvs.algorithms.adjacency import Adjacency, adjacency_of
from ftfvs.algorithms.bits import bit_count, lowest_bit
from ftfvs.algorithms.exact.bounds import Bounds
from ftfvs.algorithms.jit import compiled, inner
from ftfvs.instance import Flags, Floats, Instance, Ints

MOST_VERTICES = 256


class BitsetSearch:
    """A search that can be continued. The instance has no parallel edges between open vertices."""

    def __init__(self, instance: Instance, bracket: Bounds) -> None:
        self._bracket = bracket
        self._order = np.lexsort(
            (np.bincount(instance.edges.ravel(), minlength=instance.n), -instance.weights)
        )
        rank = np.argsort(self._order)
        self._weights = instance.weights[self._order]
        self._graph = adjacency_of(Instance(instance.n, rank[instance.edges], self._weights, 1))
        self._stack = _root(self._graph, self._weights)
        self._pending = 1
        self.nodes = 0

    def advance(self, steps: int) -> None:
        bracket = self._bracket
        best = bracket.solution[self._order]
        self._pending, nodes = _search(
            self._graph, self._weights, self._stack, self._pending, best, bracket.step, steps
        )
        self.nodes += nodes
        bracket.offer(best[np.argsort(self._order)])
        if not self._pending:
            bracket.close()


@inner
def _holds(node: Ints, at: int, v: int) -> bool:
    return bool(node[at + (v >> 6)] >> (v & 63) & 1)


@inner
def _choose(node: Ints, n: int, words: int, v: int) -> None:
    node[2 * n * words + (v >> 6)] &= ~(1 << (v & 63))
    node[(2 * n + 1) * words + (v >> 6)] |= 1 << (v & 63)


@inner
def _tree_of(node: Ints, n: int, words: int, v: int) -> int:
    """The root of a left-out vertex's tree; -1 for any other vertex."""
    parents = (2 * n + 2) * words
    if node[parents + v] < 0:
        return -1
    while node[parents + v] != v:
        node[parents + v] = node[parents + node[parents + v]]
        v = node[parents + v]
    return v


@inner
def _share_outside(node: Ints, words: int, a: int, b: int, tree: int) -> bool:
    """Whether a and b are linked to a common vertex that is not on the tree that links them."""
    shared = 0
    for word in range(words):
        on_tree = node[tree * words + word] if tree >= 0 else 0
        shared |= node[a * words + word] & node[b * words + word] & ~on_tree
    return shared != 0


@inner
def _mark_conflicts(graph: Adjacency, node: Ints, n: int, words: int, a: int) -> None:
    start, neighbours = graph
    for edge in range(start[a], start[a + 1]):
        other = neighbours[edge]
        tree = _tree_of(node, n, words, other)
        for word in range(words):
            rest = node[tree * words + word] if tree >= 0 else (word == other >> 6) << (other & 63)
            rest &= node[2 * n * words + word] & ~node[(n + a) * words + word]
            while rest:
                b = 64 * word + lowest_bit(rest)
                rest &= rest - 1
                if b != a and _share_outside(node, words, a, b, tree):
                    node[(n + a) * words + word] |= 1 << (b & 63)
                    node[(n + b) * words + (a >> 6)] |= 1 << (a & 63)


@inner
def _leave_out(graph: Adjacency, node: Ints, n: int, words: int, u: int) -> None:
    start, neighbours = graph
    open_at, parents = 2 * n * words, (2 * n + 2) * words
    node[open_at + (u >> 6)] &= ~(1 << (u & 63))
    node[parents + u] = u
    for edge in range(start[u], start[u + 1]):
        tree = _tree_of(node, n, words, neighbours[edge])
        if tree >= 0:
            node[parents + tree] = u
    for word in range(words):
        forced = node[(n + u) * words + word] & node[open_at + word]
        node[open_at + word] &= ~forced
        node[open_at + words + word] |= forced
    for turn in range(2 * words):  # first all links, then the conflicts that they make
        rest = node[u * words + turn % words] & node[open_at + turn % words]
        while rest:
            z = 64 * (turn % words) + lowest_bit(rest)
            rest &= rest - 1
            if turn >= words:
                _mark_conflicts(graph, node, n, words, z)
                continue
            for word in range(words):
                node[z * words + word] |= node[u * words + word]
            node[z * words + (u >> 6)] &= ~(1 << (u & 63))
            node[z * words + (z >> 6)] &= ~(1 << (z & 63))


@inner
def _clique_bound(node: Ints, n: int, words: int, weights: Floats, scratch: Ints) -> float:
    """Split the open vertices into cliques of conflicts; all but the heaviest of each must be chosen."""
    bound = 0.0
    for word in range(words):
        scratch[word] = node[2 * n * words + word]
    for first in range(words):
        while scratch[first]:
            for word in range(first, words):
                scratch[words + word] = scratch[word]
            heaviest = True
            for at in range(first, words):
                while scratch[words + at]:
                    v = 64 * at + lowest_bit(scratch[words + at])
                    scratch[at] &= ~(1 << (v & 63))
                    bound += 0.0 if heaviest else weights[v]
                    heaviest = False
                    for word in range(at, words):
                        scratch[words + word] &= node[(n + v) * words + word]
    return bound


@inner
def _counting_bound(root: Ints, node: Ints, n: int, words: int, weights: Floats, scratch: Ints) -> float:
    """The counting row on the graph without the chosen vertices, given the trees that must remain."""
    open_at = 2 * n * words
    twice_excess = closed_trees = open_trees = most_trees = count = 0
    for v in range(n):
        unchosen = undecided = tree_is_open = 0
        for word in range(words):
            unchosen += bit_count(root[v * words + word] & ~node[open_at + words + word])
            undecided += bit_count(root[v * words + word] & node[open_at + word])
            tree_is_open |= node[v * words + word] & node[open_at + word]
        if _holds(node, open_at + words, v):
            most_trees = max(most_trees, unchosen - undecided)
            continue
        twice_excess += unchosen - 2
        if node[open_at + 2 * words + v] == v:
            closed_trees += tree_is_open == 0
            open_trees |= tree_is_open != 0
        elif unchosen > 1 and _holds(node, open_at, v):
            scratch[count], scratch[n + count] = v, unchosen - 1
            count += 1
    demand = twice_excess // 2 + max(closed_trees + open_trees, most_trees)
    bound, cheaper = 0.0, 0.0
    while demand > 0:
        price, supply = np.inf, 0
        for index in range(count):
            offer = weights[scratch[index]] / scratch[n + index]
            if cheaper < offer <= price:
                supply = scratch[n + index] + (supply if offer == price else 0)
                price = offer
        if supply == 0:
            return np.inf
        bound += price * min(supply, demand)
        demand, cheaper = demand - supply, price
    return bound * (1 - 1e-14)


@compiled
def _root(graph: Adjacency, weights: Floats) -> Ints:
    """The stack, with the root node twice: once to keep as the graph's edges, once to search."""
    start, neighbours = graph
    n = len(weights)
    words = (n + 63) // 64
    size = (2 * n + 2) * words + n
    stack = np.zeros((n + 3) * size, np.int64)
    for v in range(n):
        stack[size - n + v] = -1
        stack[(2 * n + (weights[v] == 0)) * words + (v >> 6)] |= 1 << (v & 63)
        for u in neighbours[start[v] : start[v + 1]]:
            stack[v * words + (u >> 6)] |= 1 << (u & 63)
    for v in range(n):
        if weights[v] > 0:
            _mark_conflicts(graph, stack, n, words, v)
    for index in range(size):
        stack[size + index] = stack[index]
    return stack


@compiled
def _search(
    graph: Adjacency, weights: Floats, stack: Ints, pending: int, best: Flags, step: float, steps: int
) -> tuple[int, int]:
    """Work off nodes, improving `best` in place. Returns how many are pending and how many were visited."""
    n = len(weights)
    words = (n + 63) // 64
    size = (2 * n + 2) * words + n
    open_at = 2 * n * words
    scratch = np.empty(2 * n + 2 * words, np.int64)
    best_weight, nodes = 0.0, 0
    for v in range(n):
        best_weight += weights[v] * best[v]
    while pending and steps > 0:
        node = stack[pending * size : (pending + 1) * size]
        nodes, steps = nodes + 1, steps - n * (words + 1)
        weight, pivot, top_score = 0.0, -1, -1
        for v in range(n):
            if _holds(node, open_at + words, v):
                weight += weights[v]
            elif _holds(node, open_at, v):
                links = open_links = 0
                for word in range(words):
                    links += bit_count(node[v * words + word])
                    open_links += bit_count(node[v * words + word] & node[open_at + word])
                score = links + 5 * open_links
                if open_links == 0:
                    _leave_out(graph, node, n, words, v)
                elif score > top_score:
                    pivot, top_score = v, score
        room = best_weight - 0.999 * step - weight
        if pivot < 0 and room > 0:
            best_weight = weight
            for v in range(n):
                best[v] = _holds(node, open_at + words, v)
        if (
            pivot < 0
            or _clique_bound(node, n, words, weights, scratch) >= room
            or _counting_bound(stack, node, n, words, weights, scratch) >= room
        ):
            pending -= 1
            continue
        pending += 1
        child = stack[pending * size : (pending + 1) * size]
        for index in range(size):
            child[index] = node[index]
        _choose(node, n, words, pivot)
        _leave_out(graph, child, n, words, pivot)
    return pending, nodes
