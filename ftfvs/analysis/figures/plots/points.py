"""The rows that a plot draws, and what a run that did not finish means in each column."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ftfvs.analysis.figures.canvas.layout import NoData
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.figures.plots.spec import PlotSpec
from ftfvs.analysis.order import natural_key
from ftfvs.errors import InputError
from ftfvs.names.columns import MEASURES
from ftfvs.names.figures import COLUMN_KEYS, PLOT_COLUMNS, unknown_column
from ftfvs.notation import number_text

# These need an answer. One at the limit is as good as any other.
OF_THE_ANSWER = (
    *("weight", "gap", "seconds_to_best"),
    *("ratio", "ratio_low", "ratio_high", "ratio_upper_estimate"),
)
# These would have grown if the run had gone on. So would a counter.
GROWING = ("seconds", "cpu_seconds", "peak_mb")
OF_THE_RUN = ("solver", "repeat", "status", *MEASURES)
NUMBER_TYPES = ("integer", "floating", "mixed-integer-float", "empty")
NO_RESULT = "no result"


@dataclass(frozen=True)
class Points:
    """What a plot draws, with a row for each instance and solver."""

    spec: PlotSpec  # with its columns' names as in the table, and its hue filled in
    cases: pd.DataFrame
    # The columns x, y, hue and facet, each of floats or of text; a value that a run failed to give is
    # infinite. x_cut and y_cut say whether a timeout or a failure affects the value.
    rows: pd.DataFrame
    levels: dict[str, list[Any]]  # the different values of x, y, hue and facet, in order
    left_out: pd.DataFrame  # the cases that lack a value through no failure of theirs
    of_runs: bool  # False if every column describes the instance, which then has only one row


def is_number(values: pd.Series) -> bool:
    return bool(pd.api.types.is_float_dtype(values))


def value_text(value: object) -> str:
    if isinstance(value, float):
        return number_text(float(f"{value:.6g}") if value % 1 else value) if np.isfinite(value) else NO_RESULT
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def select_points(data: PlotData, spec: PlotSpec) -> Points:
    spec = replace(spec, **{key: _find_column(data, getattr(spec, key)) for key in COLUMN_KEYS})
    cases = data.cases
    if "repeat" in spec.columns:
        cases = data.runs.assign(answers=data.runs.weight.notna().astype(int), repeats=1)
    if spec.families:
        cases = cases[cases.family.isin(spec.families)]
    if spec.solvers:
        cases = cases[cases.solver.isin(spec.solvers) | cases.solver.map(data.entries).isin(spec.solvers)]
    of_solvers = [column for (kind, _), column in data.variables.items() if kind != "parameter"]
    of_runs = any(column in (*OF_THE_RUN, *of_solvers) for column in spec.columns)
    cases = cases if of_runs else cases.drop_duplicates("instance")
    series = _name_series(data, spec)
    if of_runs and not spec.hue and spec.facet != "solver" and cases.solver.map(series).nunique() > 1:
        joins_solvers = spec.kind == "line" and spec.x == "solver"
        spec = spec if joins_solvers else replace(spec, hue="solver")  # pooling solvers is rarely meant
    rows = pd.DataFrame(index=cases.index)
    for key in COLUMN_KEYS:
        column = getattr(spec, key)
        rows[key], rows[f"{key}_cut"] = _read_column(data, cases, column) if column else ("", False)
        if column == "solver":
            rows[key] = cases.solver.map(series)
    known = rows.notna().all(axis="columns")
    if not known.any():
        raise NoData(f"no run that the plot selects has a value for {' and '.join(spec.columns)}")
    orders = {"solver": list(dict.fromkeys(series.values())), "family": list(cases.family.unique())}
    levels = {key: _levels(rows[key][known], orders.get(getattr(spec, key))) for key in COLUMN_KEYS}
    return Points(spec, cases[known], rows[known], levels, cases[~known], of_runs)


def _find_column(data: PlotData, name: str | None) -> Any:
    """A counter may always be written counter_NAME."""
    valid = (*PLOT_COLUMNS, *data.variables.values())
    if name is None or name in valid:
        return name
    if column := data.variables.get(("counter", name.removeprefix("counter_"))):
        return column
    if "partial" in data.experiment.manifest:
        raise NoData(f"no run so far has the column {name!r}")
    raise InputError(unknown_column(name, valid))


def _name_series(data: PlotData, spec: PlotSpec) -> dict[str, str]:
    """Each solver's name without the swept options that the plot shows, so that a line joins its variants."""
    sweeps = {run.solver: run.sweep for run in data.experiment.runs}
    names = {}
    for solver in data.styles:
        hidden = {
            option: value
            for option, value in sweeps[solver].items()
            if data.variables["option", option] not in spec.columns
        }
        options = ",".join(f"{option}={value_text(value)}" for option, value in hidden.items())
        shortened = data.entries[solver] + f"[{options}]" * bool(hidden)
        names[solver] = solver if hidden == sweeps[solver] else shortened
    return names


def _read_column(data: PlotData, cases: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    """The values, and which of them a timeout or a failure affects."""
    values, cut = cases[column].infer_objects(), pd.Series(False, cases.index)
    if pd.api.types.infer_dtype(values.dropna()) not in NUMBER_TYPES:
        return values.map(value_text, na_action="ignore"), cut
    values = values.astype(float)
    counters = [each for (kind, _), each in data.variables.items() if kind == "counter"]
    if column in OF_THE_ANSWER:
        # A ratio that no solver has on an instance is unknown there, and nobody's failure.
        exists = data.cases.instance[data.cases[column].notna()]
        if column == "ratio":
            exists = data.cases.instance[data.cases.optimum.notna()]
        expected = cases.instance.isin(exists) | (not column.startswith("ratio"))
        cut = (cases.answers < cases.repeats) & ~cases.finished & expected
    elif column in (*GROWING, *counters):
        cut = ~cases.finished & (values.notna().groupby(cases.solver).transform("any"))
    return values.mask(cut & values.isna(), np.inf), cut


def _levels(values: pd.Series, order: list[str] | None) -> list[Any]:
    present = set(values.unique().tolist())
    if order is not None:
        return [each for each in order if each in present]
    return sorted(present, key=None if is_number(values) else natural_key)
