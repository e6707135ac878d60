"""The paper's approximation: a factor-2 feedback vertex set X, plus a multicut Y of the forest G - X.

Factor 3 for equal weights and 4 otherwise, in O(m log^2 n). X and Y are returned whole, as in the
paper, even where a vertex of X has become needless.
"""

import math

import numpy as np

from ftfvs.algorithms.adjacency import adjacency_of
from ftfvs.algorithms.approximation.feedback_set import feedback_set
from ftfvs.algorithms.approximation.multicut import forest_multicut
from ftfvs.control import Control
from ftfvs.instance import Instance
from ftfvs.result import Result


def solve(instance: Instance, control: Control) -> Result[int]:
    if instance.faults > 1:
        return Result("unsupported", message="approx needs d = 0 or 1; lp-round takes any d")
    if instance.faults == 1 and instance.has_self_loop:
        return Result("infeasible")
    graph = adjacency_of(instance)
    in_feedback = feedback_set(graph, instance.weights)
    feedback = np.flatnonzero(in_feedback).tolist()
    multicut, dual = [], 0.0
    if instance.faults == 1:
        in_multicut, dual = forest_multicut(graph, instance.weights, in_feedback)
        multicut = np.flatnonzero(in_multicut).tolist()
    feedback_weight, multicut_weight = instance.weight_of(feedback), instance.weight_of(multicut)
    if instance.is_unweighted:
        bound = max(instance.weight_of(feedback[: math.ceil(len(feedback) / 2)]), multicut_weight)
    else:
        bound = max(feedback_weight / 2, min(dual, multicut_weight))
    details = {
        "feedback_size": len(feedback),
        "feedback_weight": feedback_weight,
        "multicut_size": len(multicut),
        "multicut_weight": multicut_weight,
    }
    solution = feedback + multicut
    return Result("feasible", frozenset(solution), instance.weight_of(solution), bound, details=details)
