"""The caption of one of the config's plots."""

import numpy as np

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.figures.plots.kinds import summarise
from ftfvs.analysis.figures.plots.points import NO_RESULT, OF_THE_ANSWER, Points, is_number, value_text
from ftfvs.notation import counted

TIMES = ("seconds", "cpu_seconds", "seconds_to_best", "primal_integral")


def plot_caption(data: PlotData, points: Points, measured: str) -> str:
    """The config's own `caption` comes first, and takes the place of the computed finding."""
    spec, cases = points.spec, points.cases
    timed = any(column in TIMES for column in spec.columns)
    caption = captions.compose(
        _subject(data, points, measured),
        "" if spec.caption else _finding(points, measured),
        captions.timeouts_text(data, cases, _treatment(points)) if points.of_runs else "",
        _left_out(points),
        "" if _same_instances(points) else "the solvers ran on different instances",
        captions.start_up_text(data, cases.solver.unique()) if timed else "",
    )
    own = " ".join((spec.caption or "").split())
    return f"{own}{'' if own[-1] in '.!?' else '.'} {caption}" if own else caption


def _subject(data: PlotData, points: Points, measured: str) -> str:
    spec, solvers = points.spec, points.cases.solver.map(data.entries).unique()
    value, against = (spec.y, spec.x) if measured == "y" else (spec.x, spec.y)
    subject = {
        "line": f"the {spec.average} and quartiles of {value} against {against}",
        "bar": f"the {spec.average} and quartiles of {value} for each {against}",
        "box": f"the median, quartiles and range of {value} for each {against}",
        "scatter": f"each point shows {value} against {against}",
        "ecdf": f"the share of the instances with {value} up to a given value",
    }[spec.kind]
    split = [
        str(column)
        for column in dict.fromkeys((spec.hue, spec.facet))
        if column not in (None, spec.x, spec.y)
    ]
    subject += f", by {' and '.join(split)}" * bool(split)
    if points.of_runs and "solver" not in spec.columns:
        subject += f", for {captions.join_names(list(solvers))}"
    return f"{subject}, over {counted(points.cases.instance.nunique(), 'instance')}"


def _finding(points: Points, measured: str) -> str:
    """The lowest and the highest series, or else the lowest and the highest group."""
    spec, rows = points.spec, points.rows
    grouped = "x" if measured == "y" else "y"
    key = "hue" if spec.hue and getattr(spec, grouped) != "solver" else grouped
    if not is_number(rows[measured]) or not _same_instances(points) or len(points.levels[key]) < 2:
        return ""
    if key != "hue" and spec.kind == "scatter":
        return ""
    groups = rows.groupby(key)
    summaries = {
        level: summarise(each[measured], each[f"{measured}_cut"], spec.average) for level, each in groups
    }
    ranked = sorted(points.levels[key], key=lambda level: summaries[level]["average"])

    def describe(level: object) -> str:
        average = summaries[level]["average"]
        tied = [each for each in ranked if summaries[each]["average"] == average]
        names = captions.join_names([value_text(each) for each in tied])
        column = getattr(spec, key)
        at_least = "at least " if any(summaries[each]["open"] for each in tied) else ""
        number = at_least + value_text(float(f"{average:.4g}"))
        prefix = "" if column in ("solver", "family") else f"{column} = "
        return f"{number if np.isfinite(average) else NO_RESULT} for {prefix}{names}"

    ends = list(dict.fromkeys([describe(ranked[0]), describe(ranked[-1])]))
    verb = "runs from" if len(ends) > 1 else "is"
    return f"overall, the {spec.average} of {getattr(spec, measured)} {verb} {' to '.join(ends)}"


def _same_instances(points: Points) -> bool:
    solvers = points.cases.groupby("instance").solver.nunique()
    return not points.of_runs or bool((solvers == points.cases.solver.nunique()).all())


def _treatment(points: Points) -> str:
    spec, rows = points.spec, points.rows
    if not (rows.x_cut | rows.y_cut).any():
        return "they count with what they had by then"
    if spec.kind == "ecdf":
        return "they stay in the denominator, so a curve can end below 100%"
    if any(column in OF_THE_ANSWER for column in (spec.x, spec.y)):
        return "an answer at the limit counts, and no answer counts as the worst"
    return "they count as lower bounds"


def _left_out(points: Points) -> str:
    """Whole solvers by name, since they lack an option or a counter, and the rest by their number."""
    left, shown = points.left_out, set(points.cases.solver)
    solvers = [solver for solver in left.solver.unique() if solver not in shown and points.of_runs]
    rest = left[~left.solver.isin(solvers)].instance.nunique()
    parts = [captions.join_names(solvers)] * bool(solvers) + [counted(rest, "instance")] * bool(rest)
    return f"left out for lack of a value: {', and '.join(parts)}" if parts else ""
