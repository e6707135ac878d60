"""What every figure starts from: the table of runs, and one case for each instance and solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ftfvs.analysis.figures.canvas.layout import NoData
from ftfvs.analysis.figures.canvas.print_settings import PrintSettings
from ftfvs.analysis.figures.canvas.styles import Style, solver_styles
from ftfvs.analysis.order import base_name
from ftfvs.analysis.repeats import cases_table, censor
from ftfvs.analysis.runs import runs_table, variables_of
from ftfvs.records import Experiment

SHORTEST_SECONDS = 1e-6  # a logarithmic axis has no place for 0
MOST_ROWS = 24
UNRELATED_GRAPHS = ("files", "real")  # generators whose graphs no line may join


@dataclass(frozen=True)
class PlotData:
    """`runs` and `cases` are those of the tables, less the unsupported runs.

    A run that did not finish has its limit as `seconds`, but it may still have a weight.
    """

    experiment: Experiment
    settings: PrintSettings
    styles: dict[str, Style]  # in the order of the solvers
    entries: dict[str, str]  # each solver's name in the config, which the variants of a sweep share
    variables: dict[tuple[str, str], str]  # the columns of parameters, swept options and counters
    runs: pd.DataFrame
    cases: pd.DataFrame

    @classmethod
    def of(cls, experiment: Experiment, settings: PrintSettings) -> "PlotData":
        table = runs_table(experiment)
        table = table[table.status != "unsupported"].reset_index(drop=True)
        runs, cases = (
            rows.assign(seconds=rows.seconds.clip(lower=SHORTEST_SECONDS))
            for rows in (censor(table), cases_table(table))
        )
        entries = {run.solver: base_name(run) for run in experiment.runs}
        styles = solver_styles(experiment.runs)
        return cls(experiment, settings, styles, entries, variables_of(experiment), runs, cases)

    def of_algorithm(self, algorithm: str) -> pd.DataFrame:
        """Its cases at d = 1 under all of its names in the config, its own name first."""
        cases = self.cases[(self.cases.algorithm == algorithm) & (self.cases.faults == 1)]
        cases = cases[cases.status != "infeasible"]
        if cases.empty:
            raise NoData(f"{algorithm} ran on no feasible instance with d = 1 that it supports")
        rank = {solver: place for place, solver in enumerate(self.styles)} | {algorithm: -1}
        return cases.sort_values("solver", key=lambda names: names.map(rank), kind="stable")

    def once_each(self, algorithm: str) -> tuple[pd.DataFrame, Style]:
        """The same with each instance only once, and the style of the first name."""
        cases = self.of_algorithm(algorithm)
        return cases.drop_duplicates("instance"), self.styles[cases.solver.iloc[0]]

    def runs_of(self, cases: pd.DataFrame) -> pd.DataFrame:
        """Every repeat of these cases."""
        return self.runs.merge(cases[["instance", "solver"]].drop_duplicates())

    def counter(self, cases: pd.DataFrame, name: str) -> pd.Series:
        """NaN where it is missing."""
        column = self.variables.get(("counter", name))
        return pd.Series(cases[column] if column else None, cases.index, dtype=float)

    def config_of(self, solver: str) -> Mapping[str, Any]:
        return self.experiment.manifest.get("config", {}).get("solvers", {}).get(solver) or {}

    def is_command(self, solver: str) -> bool:
        return "command" in self.config_of(solver)


def reported(cases: pd.DataFrame, column: str, name: str) -> pd.Series:
    """One of the `details` or `facts`; NaN where it is missing."""
    return pd.Series([values.get(name) for values in cases[column]], cases.index, dtype=float)


def family_rows(cases: pd.DataFrame, most: int = MOST_ROWS) -> dict[str, pd.DataFrame]:
    """The families in order of appearance. Those that a page has no room for share the last row."""
    families = cases.family.unique()
    kept = families if len(families) <= most else families[: most - 1]
    rows = {str(family): cases[cases.family == family] for family in kept}
    if len(kept) < len(families):
        rows[f"{len(families) - len(kept)} other families"] = cases[~cases.family.isin(kept)]
    return rows
