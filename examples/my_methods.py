"""A solver and a generator as Python functions."""

import random

import networkx as nx

from ftfvs.control import Control
from ftfvs.instance import Instance
from ftfvs.result import Result
from ftfvs.verify import offending_cycle


def drop_vertices(instance: Instance, control: Control, rounds: int = 1) -> set[int] | Result[int]:
    """Start from all vertices, and drop each that is not needed, in `rounds` random orders."""
    best = everything = set(range(instance.n))
    if offending_cycle(instance, everything):
        return Result("infeasible")
    order = random.Random(control.seed)
    for done in range(rounds):
        chosen = set(everything)
        for vertex in order.sample(range(instance.n), instance.n):
            if offending_cycle(instance, chosen - {vertex}) is None:
                chosen.remove(vertex)
        best = min(best, chosen, key=instance.weight_of)
        control.report(best)  # what the row shows if the time runs out
        control.report_counters(rounds_done=done + 1)
    return best


def small_world(n: int, rewire: float, seed: int) -> nx.Graph:
    """A ring of n vertices, each joined to its four nearest, with some edges moved."""
    return nx.watts_strogatz_graph(n, 4, rewire, seed=seed)
