"""Decides (G, S, k) for d = 1 in time 17.7^k poly(n): branch on the greatest degree, then cut paths by 2-SAT.

The branching follows Y. Cao's for feedback vertex set (arXiv:1707.08684). A vertex is *barred* when its
branch has failed, so that no solution of at most k vertices holds both it and S.
"""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ftfvs.algorithms.adjacency import group_edge_ends
from ftfvs.algorithms.paper.dict_graph import DictGraph
from ftfvs.algorithms.paper.rules import Counters, Extension, rule_counters
from ftfvs.algorithms.parameterized.hub_paths import cut_paths
from ftfvs.algorithms.parameterized.packing import pack_cycles

BARRED_PER_VERTEX = 3


@dataclass
class DegreeDecision:
    k: int
    solution: frozenset[int] | None = None  # None is No
    nodes: int = 0
    guesses: int = 0
    barred: int | None = None  # on the way to the solution
    cut_off: int = 0  # branches that would have barred too many


class _Node(NamedTuple):
    extension: Extension  # reduced
    barred: frozenset[int]
    is_new_bar: bool = False


def degree_counters() -> Counters:
    own = ["nodes", "barred", "guesses", "formulas", "unsatisfiable", "packing_refusals"]
    return {**dict.fromkeys(own, 0), **rule_counters()}


def search(root: Extension, k: int, prune: bool) -> DegreeDecision:
    """`root` must be reduced, and is left as it is."""
    decision, counters = DegreeDecision(k), root.counters
    guesses_before, most_barred = counters["guesses"], BARRED_PER_VERTEX * (k - len(root.chosen))
    stack = [_Node(root, frozenset())]
    while stack:
        extension, barred, is_new_bar = stack.pop()
        counters["barred"] += is_new_bar
        extension.watch.tick(len(extension.graph) + 1)
        decision.nodes += 1
        counters["nodes"] += 1
        narrowed = _narrowed(extension, barred, k, prune)
        if narrowed is None:
            continue
        v = _greatest_degree(narrowed.outside(), barred)
        if v is None:
            cuts = [] if narrowed.is_solved() else cut_paths(narrowed, k - len(narrowed.chosen), prune)
            if cuts is not None:
                decision.solution, decision.barred = frozenset(narrowed.chosen.union(cuts)), len(barred)
                break
            continue
        if len(barred) < most_barred:
            stack.append(_Node(narrowed, barred | {v}, is_new_bar=True))
        else:
            decision.cut_off += 1
        stack.append(_Node(_taking(narrowed, [v]), barred))
    decision.guesses = counters["guesses"] - guesses_before
    return decision


def lower_bound(extension: Extension) -> int:
    return len(extension.chosen) + _needs(extension, frozenset())[0]


def _greatest_degree(outside: DictGraph, barred: frozenset[int]) -> int | None:
    candidates = (v for v, around in outside.items() if len(around) > 2 and v not in barred)
    return max(candidates, key=lambda v: len(outside[v]), default=None)


def _taking(extension: Extension, vertices: list[int]) -> Extension:
    child = extension.with_chosen(*vertices)
    child.reduce()
    return child


def _narrowed(extension: Extension, barred: frozenset[int], k: int, prune: bool) -> Extension | None:
    """None for a No. With `prune`, it also takes the vertices that some cycle cannot do without."""
    while len(extension.chosen) <= k and barred.isdisjoint(extension.chosen):
        if extension.is_solved():
            return extension
        if len(extension.chosen) == k:
            break
        if not prune:
            return extension
        needed, forced = _needs(extension, barred)
        if len(extension.chosen) + needed > k or needed > len(extension.graph):
            extension.counters["packing_refusals"] += 1
            break
        if not forced:
            return extension
        extension = _taking(extension, forced)
    return None


def _needs(extension: Extension, barred: frozenset[int]) -> tuple[int, list[int]]:
    """How many more vertices a solution needs at least, and some that it must hold."""
    graph = extension.graph
    vertices = list(graph)
    number = {v: index for index, v in enumerate(vertices)}
    ends = np.array([number[end] for v in graph for u in graph[v] if v < u for end in (v, u)], np.int64)
    chosen, is_barred = (
        np.array([v in some for v in vertices], np.bool_) for some in (extension.chosen, barred)
    )
    packing = pack_cycles(group_edge_ends(len(vertices), ends), chosen, is_barred, 1, True)
    needed = max(packing.needed, _counting_bound(extension.outside(), barred))
    return needed, [vertices[index] for index in packing.forced.tolist()]


def _counting_bound(outside: DictGraph, barred: frozenset[int]) -> int:
    """A solution breaks the m - n + 1 or more independent cycles of G - S even without its best vertex."""
    surplus = sum(map(len, outside.values())) // 2 - len(outside)
    breaks = sorted((len(around) - 1 for v, around in outside.items() if v not in barred), reverse=True)
    return 2 + sum(broken <= surplus for broken in accumulate(breaks[1:])) if outside else 0
