"""Fair comparisons: solvers meet only on instances that every one of them ran."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

MOST_GROUPS = 3
WIDENING = 3  # a solver that leaves a group less than a third of its instances is compared apart


@dataclass(frozen=True)
class SolverGroup:
    solvers: list[str]
    cases: pd.DataFrame

    @property
    def instances(self) -> int:
        return len(self.cases) // len(self.solvers)

    def by_solver(self) -> dict[str, pd.DataFrame]:
        return {solver: self.cases[self.cases.solver == solver] for solver in self.solvers}


def group_of(cases: pd.DataFrame, solvers: list[str]) -> SolverGroup:
    cases = cases[cases.solver.isin(solvers)]
    return SolverGroup(solvers, cases[cases.groupby("instance").solver.transform("size") == len(solvers)])


def find_groups(cases: pd.DataFrame, order: list[str], fewest: int) -> list[SolverGroup]:
    """A few groups of `fewest` solvers or more, which between them hold as many solvers as can be."""
    ran: dict[str, set[str]] = {}
    for instance, solver in zip(cases.instance, cases.solver, strict=True):
        ran.setdefault(instance, set()).add(solver)
    fields = Counter(frozenset(solvers) for solvers in ran.values() if len(solvers) >= fewest)

    def size(field: frozenset[str]) -> int:
        return sum(count for other, count in fields.items() if field <= other)

    chosen: list[frozenset[str]] = []
    waiting = set().union(*fields)
    while waiting and len(chosen) < MOST_GROUPS:
        field = max(fields, key=lambda field: (len(field & waiting), len(field), size(field)))
        wider = max((field - {solver} for solver in order if solver in field), key=size)
        if not chosen and len(wider) > 1 and size(wider) > WIDENING * size(field):
            chosen.append(wider)
        chosen.append(field)
        waiting -= field
    return [group_of(cases, [solver for solver in order if solver in field]) for field in chosen]
