"""What every figure starts from: one case for each instance and solver."""

from dataclasses import dataclass

import pandas as pd

from ftfvs.analysis.figures.canvas.layout import NoData
from ftfvs.analysis.figures.canvas.print_settings import PrintSettings
from ftfvs.analysis.figures.canvas.styles import Style, solver_styles
from ftfvs.analysis.runs import runs_table
from ftfvs.analysis.tolerance import exceeds
from ftfvs.notation import counted
from ftfvs.records import Experiment

SHORTEST_SECONDS = 1e-6  # a logarithmic axis has no place for 0
MOST_ROWS = 24


@dataclass(frozen=True)
class PlotData:
    """`runs` is `runs_table` less the unsupported runs, with `best`, the lightest verified weight.

    A run that did not finish, or whose proof is refuted, has `finished` false and its limit as
    `seconds`. `cases` keeps the repeat of median time, unfinished repeats counting as slowest.
    """

    experiment: Experiment
    settings: PrintSettings
    styles: dict[str, Style]
    runs: pd.DataFrame
    cases: pd.DataFrame

    @classmethod
    def of(cls, experiment: Experiment, settings: PrintSettings) -> "PlotData":
        runs = runs_table(experiment)
        runs = runs[runs.status != "unsupported"].reset_index(drop=True)
        runs["best"] = runs.optimum.fillna(runs.groupby("key").weight.transform("min"))
        for index, run in runs[runs.disputed].iterrows():
            proved = run.exact and run.status == "optimal"
            if run.status == "infeasible" or (proved and exceeds(run.weight, run.best)):
                runs.loc[index, ["finished", "status"]] = False, "refuted"
        timed = runs.seconds.where(runs.finished, runs.time_limit).fillna(runs.time_limit)
        runs["seconds"] = timed.clip(lower=SHORTEST_SECONDS)
        by_time = runs.sort_values(["finished", "seconds", "repeat"], ascending=[False, True, True])
        repeats = by_time.groupby(["instance", "solver"])
        cases = by_time[repeats.cumcount() == repeats.repeat.transform("size") // 2].sort_index()
        return cls(experiment, settings, solver_styles(experiment.runs), runs, cases)

    def of_algorithm(self, algorithm: str) -> pd.DataFrame:
        """Its cases at d = 1 under all of its names in the config, its own name first."""
        cases = self.cases[(self.cases.algorithm == algorithm) & (self.cases.faults == 1)]
        cases = cases[cases.status != "infeasible"]
        if cases.empty:
            raise NoData(f"{algorithm} ran on no feasible instance with d = 1 that it supports")
        return cases.sort_values("solver", key=lambda names: names != algorithm, kind="stable")

    def once_each(self, algorithm: str) -> tuple[pd.DataFrame, Style]:
        """The same with each instance only once, and the style of the first name."""
        cases = self.of_algorithm(algorithm)
        return cases.drop_duplicates("instance"), self.styles[cases.solver.iloc[0]]


def reported(cases: pd.DataFrame, column: str, name: str) -> pd.Series:
    """One of the `counters`, `details` or `facts`; NaN where it is missing."""
    return pd.Series([values.get(name) for values in cases[column]], cases.index, dtype=float)


def family_rows(cases: pd.DataFrame, most: int = MOST_ROWS) -> dict[str, pd.DataFrame]:
    """The families in order of appearance. Those that a page has no room for share the last row."""
    families = cases.family.unique()
    kept = families if len(families) <= most else families[: most - 1]
    rows = {str(family): cases[cases.family == family] for family in kept}
    if len(kept) < len(families):
        rows[f"{len(families) - len(kept)} other families"] = cases[~cases.family.isin(kept)]
    return rows


def unfinished_text(cases: pd.DataFrame) -> str:
    """Such as `3 timeouts and 1 failed run`."""
    timeouts = int((cases.status == "timeout").sum())
    failed = int((~cases.finished).sum()) - timeouts
    return counted(timeouts, "timeout") + (f" and {counted(failed, 'failed run')}" if failed else "")


def sizes_text(cases: pd.DataFrame) -> str:
    """Such as `20 instances, n = 10 to 40`."""
    least, most = cases.vertices.min(), cases.vertices.max()
    sizes = f"{least:,} to {most:,}" if most > least else f"{least:,}"
    return f"{counted(cases.instance.nunique(), 'instance')}, n = {sizes}"
