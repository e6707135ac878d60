"""What the paper's rules leave, as an ordinary instance."""

from collections.abc import Iterable
from dataclasses import dataclass

from ftfvs.algorithms.paper.dict_graph import Watch
from ftfvs.algorithms.paper.rules import Counters, Extension
from ftfvs.instance import Instance


@dataclass(frozen=True)
class Kernel:
    """The optimum of the whole graph is that of `instance`, plus one for each vertex of `settled`."""

    instance: Instance  # with unit weights
    original: list[int]  # each kernel vertex's number in the whole graph
    settled: frozenset[int]

    def lift(self, solution: Iterable[int]) -> frozenset[int]:
        return self.settled.union(self.original[v] for v in solution)


def kernel_of(instance: Instance, counters: Counters, watch: Watch) -> Kernel:
    """For d = 1, equal weights and no self-loop."""
    extension = Extension.of(instance, (), counters, watch)
    extension.reduce()
    graph, chosen = extension.graph, extension.chosen
    held = sorted(v for v in chosen if graph[v])
    if len(held) == 1:
        held.append(min(chosen - set(held)))  # rule 2 chooses two at a time, so there is another
    original = held + sorted(graph.keys() - chosen)
    number = {v: index for index, v in enumerate(original)}
    edges = [(number[v], number[u]) for v in original for u in graph[v] if v < u]
    # An ordinary instance has no S, but a double edge forces both its ends.
    edges += 2 * [(index, (index + 1) % len(held)) for index in range(0, len(held), 2)]
    return Kernel(Instance.of(len(original), edges), original, frozenset(chosen.difference(held)))
