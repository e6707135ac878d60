"""All tables of an experiment, from the one table of runs, and the text of their files."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ftfvs.analysis.anytime import history
from ftfvs.analysis.findings import Findings
from ftfvs.analysis.order import natural_key, solver_order
from ftfvs.analysis.repeats import cases_table
from ftfvs.analysis.runs import runs_frame
from ftfvs.analysis.tables.claims import claims_table
from ftfvs.analysis.tables.instances import instances_table
from ftfvs.analysis.tables.latex import latex_table
from ftfvs.analysis.tables.macros import headline_numbers, latex_macros
from ftfvs.analysis.tables.markdown import markdown_file
from ftfvs.analysis.tables.pairs import pairs_table, ranking_table
from ftfvs.analysis.tables.spreadsheet import csv_text
from ftfvs.analysis.tables.summary import summary_table
from ftfvs.analysis.tables.table import Table
from ftfvs.names.columns import FRAME_COLUMNS

# Weights stay exact. Times and ratios lose the digits that are noise.
_DIGITS = {
    **dict.fromkeys(("seconds", "cpu_seconds", "peak_mb", "seconds_to_best", "primal_integral"), 4),
    **dict.fromkeys(("ratio", "ratio_upper_estimate", "ratio_low", "ratio_high", "gap"), 12),
}


class Tables:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.solver_order = solver_order(findings.experiment.runs)
        runs = runs_frame(findings.observations)
        families = sorted(runs.family.unique(), key=natural_key)
        self.runs = runs = runs.assign(
            solver=pd.Categorical(runs.solver, self.solver_order),
            family=pd.Categorical(runs.family, families),
        )
        self.cases = cases = cases_table(runs)
        self.claims = self.marked(claims_table(findings.verdicts))
        self.by_solver = self.marked(summary_table("solvers", runs, cases, ["solver"]))
        self.by_family = self.marked(summary_table("summary", runs, cases, ["family", "solver"]))
        self.instances = self.marked(instances_table(findings, cases, self.solver_order))
        self.pairs = self.marked(pairs_table(cases, self.solver_order))
        self.ranking = self.marked(ranking_table(self.pairs.data, self.by_solver.data))
        self.macros = headline_numbers(findings, cases, self.by_solver)

    def marked(self, table: Table) -> Table:
        return replace(table, warning=self.findings.partial)

    def files(self) -> Iterator[tuple[str, str]]:
        """The name and the text of each file in the catalog."""
        for table in self.claims, self.ranking, self.by_solver, self.by_family, self.pairs, self.instances:
            yield f"{table.name}.csv", self._csv(table.data)
            yield f"{table.name}.md", markdown_file(table)
            yield f"{table.name}.tex", latex_table(table)
        yield "macros.tex", latex_macros(self.macros)
        yield "failures.csv", self._csv(self._failures())
        yield "progress.csv", self._csv(self._progress())
        yield "runs.csv", self._csv(_rounded(self.runs.drop(columns=list(FRAME_COLUMNS))))

    def _csv(self, data: pd.DataFrame) -> str:
        """A CSV file has no place for a warning but a column."""
        extra = {"partial": True} if self.findings.partial else {}
        rows = data.astype(object).to_numpy().tolist()
        return csv_text([*data.columns, *extra], ([*row, *extra.values()] for row in rows))

    def _failures(self) -> pd.DataFrame:
        rows = (
            (kind, instance, run and run.solver, run and run.repeat, cause)
            for kind, instance, cause, _, run in self.findings.failures
        )
        return pd.DataFrame(rows, columns=["kind", "instance", "solver", "repeat", "cause"])

    def _progress(self) -> pd.DataFrame:
        rows = (
            (run.family, run.instance, run.solver, run.repeat, *point)
            for run in self.findings.experiment.runs
            for point in history(run)
        )
        return _rounded(
            pd.DataFrame(rows, columns=["family", "instance", "solver", "repeat", "seconds", "weight"])
        )


def _rounded(data: pd.DataFrame) -> pd.DataFrame:
    digits = {column: count for column, count in _DIGITS.items() if column in data}
    return data.assign(
        **{
            column: [float(f"{value:.{count}g}") for value in data[column]]
            for column, count in digits.items()
        }
    )
