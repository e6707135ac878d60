"""Fair comparisons: solvers meet only on instances that every one of them ran."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from string import ascii_lowercase

import numpy as np
import pandas as pd

from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.captions import join_names
from ftfvs.analysis.figures.plot_data import PlotData

COLUMNS = ["panel", "family", "instance", "solver", "status", "finished", "seconds", "time_limit"]
OVER_BEST = "weight / best known"
MOST_GROUPS = 3
WIDENING = 3  # a solver that leaves a group less than a third of its instances is compared apart


@dataclass(frozen=True)
class SolverGroup:
    """Solvers, with their cases on the instances that they share."""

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
    candidates = Counter(frozenset(solvers) for solvers in ran.values() if len(solvers) >= fewest)

    def shared(group: frozenset[str]) -> int:
        return sum(count for other, count in candidates.items() if group <= other)

    chosen: list[frozenset[str]] = []
    waiting = set().union(*candidates)
    while waiting and len(chosen) < MOST_GROUPS:
        group = max(candidates, key=lambda group: (len(group & waiting), len(group), shared(group)))
        wider = max((group - {solver} for solver in order if solver in group), key=shared)
        if not chosen and len(wider) > 1 and shared(wider) > WIDENING * shared(group):
            chosen.append(wider)
        chosen.append(group)
        waiting -= group
    return [group_of(cases, [solver for solver in order if solver in group]) for group in chosen]


def weighed_cases(data: PlotData) -> pd.DataFrame:
    """The cases whose weights can be compared, with `over_best`, which is infinite with no answer."""
    cases = data.cases[data.cases.best_known > 0]
    return cases.assign(over_best=(1 + cases.gap).fillna(np.inf))


def panel_cases(panels: list[SolverGroup]) -> pd.DataFrame:
    """The cases of all panels, each with its panel's letter."""
    lettered = zip(ascii_lowercase, panels, strict=False)
    return pd.concat([panel.cases.assign(panel=letter) for letter, panel in lettered])


def add_solver_legend(layout: FigureLayout, data: PlotData, shown: Iterable[str], **changes: str) -> None:
    solvers = set(shown)
    for solver, label in layout.fit_names([each for each in data.styles if each in solvers], 0.6).items():
        layout.add_legend_entry(label, **data.styles[solver].keywords(**changes))


def lightest_text(group: SolverGroup, subject: str, describe: Callable[[pd.DataFrame], str]) -> str:
    """Describes the lightest and the heaviest solver on average. The cases are `weighed_cases`.

    `subject` names what `describe` gives for a solver's cases.
    """
    cases = {name: rows for name, rows in group.by_solver().items() if (rows.answers == rows.repeats).all()}
    if not cases:
        return "no solver has an answer in every run"
    means = {name: rows.over_best.mean() for name, rows in cases.items()}
    lightest, heaviest = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
    ends = []
    for solver in dict.fromkeys([lightest, heaviest]):
        value = describe(cases[solver])
        alike = [name for name in cases if (means[name], describe(cases[name])) == (means[solver], value)]
        ends.append(f"{value} for {join_names(alike)}")
    among = "" if len(cases) == len(group.solvers) else "among the solvers that always answer, "
    if len(ends) == 1:
        return f"{among}{subject} is {ends[0]}"
    return f"{among}{subject} is {ends[0]}, the lightest on average, and {ends[1]}, the heaviest"
