"""The approximation's second part: cut the forest G - X between any two edges from one vertex of X.

The pairs are never listed. Sort the edges of each x in X by where they land in the forest's
preorder: two of them can meet only at the common ancestor of two that are consecutive.
"""

import numpy as np

from ftfvs.algorithms.adjacency import Adjacency
from ftfvs.algorithms.approximation.forest_paths import (
    Forest,
    add_below,
    add_to_run,
    common_ancestor,
    least_on_leg,
    path_values,
    rooted_forest,
)
from ftfvs.algorithms.heuristics.pruning import pruned
from ftfvs.algorithms.jit import compiled, inner
from ftfvs.instance import Flags, Floats, Ints


def forest_multicut(graph: Adjacency, weights: Floats, feedback: Flags) -> tuple[Flags, float]:
    """The cut, and a lower bound on any cut: exact for equal weights, within a factor 2 otherwise."""
    cut_order, bound = _primal_dual(graph, weights, feedback)
    chosen = feedback.copy()
    chosen[cut_order] = True
    if np.any(weights != weights[:1]):
        chosen = pruned(graph, chosen, cut_order[::-1].copy())
    return chosen & ~feedback, bound


@inner
def _meetings(graph: Adjacency, feedback: Flags, forest: Forest) -> tuple[Ints, Ints, Ints]:
    """The terminals by x, then by place; and at each place a linked list of the i where i - 1 meets i."""
    start, neighbours = graph
    vertex_at = forest[0]
    terminals = np.full(len(neighbours), -1)
    filled = start.copy()
    first_meeting = np.full(len(vertex_at), -1)
    next_meeting = np.full(len(neighbours), -1)
    for place in range(len(vertex_at)):
        for edge in range(start[vertex_at[place]], start[vertex_at[place] + 1]):
            x = neighbours[edge]
            if feedback[x]:
                index = filled[x]
                filled[x] += 1
                terminals[index] = place
                meeting = common_ancestor(forest, terminals[index - 1], place) if index > start[x] else -1
                if meeting >= 0:
                    next_meeting[index] = first_meeting[meeting]
                    first_meeting[meeting] = index
    return terminals, first_meeting, next_meeting


@compiled
def _primal_dual(graph: Adjacency, weights: Floats, feedback: Flags) -> tuple[Ints, float]:
    """From the leaves up, raise each uncut pair's dual until a vertex of its path is paid for, and cut it.

    Ties go to the highest vertex. With equal weights that is the common ancestor: the exact greedy.
    """
    forest = rooted_forest(graph, feedback)
    vertex_at = forest[0]
    unpaid = path_values(forest, weights)  # minus infinity once cut
    # Terminals that have met form a run. Each end of a run holds its other end, and its one uncut terminal.
    survivor, first_meeting, next_meeting = _meetings(graph, feedback, forest)
    other_end = np.arange(len(survivor))
    cut_order = np.empty(len(vertex_at), np.int64)
    cut_count = 0
    bound = 0.0
    for place in range(len(vertex_at) - 1, -1, -1):
        index = first_meeting[place]
        place_is_cut = False
        while index >= 0:
            a, b = survivor[index - 1], survivor[index]
            if not place_is_cut:
                dual, tight = least_on_leg(forest, unpaid, a, place)
                other_dual, other_tight = least_on_leg(forest, unpaid, b, place)
                if other_dual < dual or (other_dual == dual and other_tight < tight):
                    a, b, dual, tight = b, a, other_dual, other_tight
                if dual > -np.inf:
                    dual = max(dual, 0.0)
                    bound += dual
                    if tight != place:
                        add_below(forest, unpaid, a, place, -dual)
                        add_below(forest, unpaid, b, place, -dual)
                        add_to_run(unpaid, place, place, -dual)
                    add_to_run(unpaid, tight, tight, -np.inf)
                    place_is_cut = tight == place
                    cut_order[cut_count] = vertex_at[tight]
                    cut_count += 1
            left, right = other_end[index - 1], other_end[index]
            other_end[left], other_end[right] = right, left
            survivor[left] = survivor[right] = b
            index = next_meeting[index]
    return cut_order[:cut_count], bound
