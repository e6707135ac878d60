"""2-SAT by trying a value and following what it implies, in time O(variables x clauses)."""

from collections import defaultdict
from collections.abc import Iterable

from ftfvs.algorithms.paper.dict_graph import Watch

Clause = tuple[int, int]  # literals: a variable's number, or minus it
TRUE = 1  # a variable that always holds


def satisfy(clauses: Iterable[Clause], watch: Watch) -> set[int] | None:
    """The literals that hold, or None when the clauses cannot all be met."""
    implied: dict[int, list[int]] = defaultdict(list)
    for a, b in [(TRUE, TRUE), *clauses]:
        implied[-a].append(b)
        implied[-b].append(a)
    true: set[int] = set()

    def assume(literal: int) -> bool:
        """Without a conflict, every clause that this touches is met, so it never has to be undone."""
        following, queue = {literal}, [literal]
        for known in queue:
            watch.tick()
            if -known in following or -known in true:
                return False
            fresh = [
                other for other in implied.get(known, ()) if other not in following and other not in true
            ]
            following.update(fresh)
            queue += fresh
        true.update(following)
        return True

    decided = all(v in true or -v in true or assume(v) or assume(-v) for v in sorted(map(abs, implied)))
    return true if decided else None
