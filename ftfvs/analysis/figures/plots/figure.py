"""One of the config's plots: its panels, its legend and its data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style, distinct_styles, ramp_colours, shade
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.figures.plots.caption import plot_caption
from ftfvs.analysis.figures.plots.kinds import KINDS, SPREAD, Series, summarise
from ftfvs.analysis.figures.plots.points import Points, is_number, select_points, value_text
from ftfvs.analysis.figures.plots.scales import NameScale, NumberScale, Scale
from ftfvs.analysis.figures.plots.spec import PlotSpec
from ftfvs.errors import InputError
from ftfvs.names.figures import check_plot_name

MOST_LEVELS = {"hue": 24, "facet": 24}
MOST_BOXES = 600
MOST_BOXES_ACROSS, MOST_SERIES = 16, 8  # in one column; a plot with more takes two


def draw_plot(data: PlotData, name: str, keys: Any, earlier: Sequence[str] = ()) -> CaptionedFigure:
    try:
        check_plot_name(name, earlier)
        points = select_points(data, PlotSpec.of(keys))
        return _draw(data, points, _measured_axis(points))
    except InputError as error:
        raise InputError(f"plots.{name}: {error.cause}") from None


def _measured_axis(points: Points) -> str:
    """The axis with the numbers that are averaged. Refuses a plot that cannot be drawn."""
    spec, rows = points.spec, points.rows
    for key, most in MOST_LEVELS.items():
        if len(points.levels[key]) > most:
            count = len(points.levels[key])
            raise InputError(
                f"the {key} {getattr(spec, key)!r} has {count:,} values; at most {most} can be read"
            )
    choices = {"line": "y", "ecdf": "x", "box": "yx", "bar": "yx"}.get(spec.kind)
    if choices is None:
        return "y"
    measured = next((key for key in choices if is_number(rows[key])), None)
    if measured is None:
        columns = " or ".join(f"{key} ({getattr(spec, key)!r})" for key in choices)
        raise InputError(f"a plot of the kind {spec.kind} needs numbers as its {columns}")
    return measured


def _draw(data: PlotData, points: Points, measured: str) -> CaptionedFigure:
    spec, levels = points.spec, points.levels
    grouped = "x" if measured == "y" else "y"
    rows = points.rows if spec.kind in ("scatter", "ecdf") else _summary(points, grouped, measured)
    boxed = spec.kind in ("box", "bar")
    if boxed and len(rows) > MOST_BOXES:
        raise InputError(f"it would have {len(rows):,} boxes or bars; choose fewer, or the kind scatter")
    # Series that never share a place need not stand side by side.
    apart = spec.hue not in (spec.x, spec.y) and (not boxed or rows.duplicated(["facet", grouped]).any())
    hues = len(levels["hue"]) if apart else 1
    crowded = boxed and measured == "y" and hues * len(levels["x"]) > MOST_BOXES_ACROSS
    wide = crowded or len(levels["facet"]) > 1 or hues > MOST_SERIES
    layout = FigureLayout(data.settings, len(levels["facet"]), wide=wide, narrowest=60 if crowded else 20)
    scales, styles = _scales(points, rows, measured, hues), _styles(data, points)
    titles = _fit_levels(layout, spec.facet, levels["facet"], 0.7)
    for axes, facet in zip(layout.panels, levels["facet"], strict=True):
        for key, scale in scales.items():
            if spec.kind == "scatter" and isinstance(scale, NumberScale):
                scale.set_range(axes, key)  # it decides which points cover each other
        for index, (hue, style) in enumerate(styles.items()):
            own = rows[(rows.facet == facet) & (rows.hue == hue)]
            if len(own):
                KINDS[spec.kind](axes, Series(own, style, index if apart else 0, hues, scales, measured))
        for key, scale in scales.items():
            scale.apply(layout, axes, key)
        if spec.kind == "ecdf":
            axes.set(ylim=(-3, 103))
            axes.grid()
        labels = spec.xlabel or spec.x, spec.ylabel or spec.y or "instances (%)"
        xlabel, ylabel = (layout.fit_text(label) for label in labels)
        axes.set(title=titles[facet], xlabel=xlabel, ylabel=ylabel)
    _add_legend(layout, points, rows, styles)
    return layout.finish(plot_caption(data, points, measured), _table(points, rows, grouped))


def _summary(points: Points, grouped: str, measured: str) -> pd.DataFrame:
    """A row for each box, bar or point of a line, in the order of its axis."""
    keys, average = ["facet", "hue", grouped], points.spec.average
    summary = pd.DataFrame(
        {**dict(zip(keys, place, strict=True)), **summarise(rows[measured], rows[f"{measured}_cut"], average)}
        for place, rows in points.rows.groupby(keys)
    )
    rank = {level: index for index, level in enumerate(points.levels[grouped])}
    return summary.sort_values(grouped, key=lambda values: values.map(rank), kind="stable")


def _scales(points: Points, rows: pd.DataFrame, measured: str, hues: int) -> dict[str, Scale]:
    """All panels share them."""
    kind, log = points.spec.kind, points.spec.log
    if kind == "ecdf":
        return {"x": NumberScale.of(rows.x[np.isfinite(rows.x)], log="x" in log)}
    scales: dict[str, Scale] = {}
    for key in "xy":
        if key == measured and kind != "scatter":
            columns = (
                SPREAD if kind == "box" else ["lower_quartile", "average", "upper_quartile", "highest_cut"]
            )
            scales[key] = NumberScale.of(rows[columns].stack(), log=key in log, from_zero=kind == "bar")
        elif is_number(rows[key]) and kind in ("line", "scatter"):
            scales[key] = NumberScale.of(rows[key], log=key in log)
        else:
            scales[key] = NameScale(points.levels[key], hues)
    return scales


def _styles(data: PlotData, points: Points) -> dict[Any, Style]:
    """A solver has the style that it has in every figure, and numbers get a ramp of colours."""
    levels, solvers = points.levels["hue"], points.cases.solver
    if points.spec.hue == "solver" and all(level in data.styles for level in levels):
        return {level: data.styles[level] for level in levels}
    if not points.spec.hue and points.of_runs and solvers.nunique() == 1:
        return {"": data.styles[solvers.iloc[0]]}
    styles = distinct_styles(len(levels))
    if is_number(points.rows.hue):
        colours = ramp_colours(len(levels))
        styles = [
            replace(style, colour=colour, line="solid") for style, colour in zip(styles, colours, strict=True)
        ]
    return dict(zip(levels, styles, strict=True))


def _fit_levels(layout: FigureLayout, column: str | None, levels: list[Any], share: float) -> dict[Any, str]:
    """Such as `n = 50`. The name of a solver or a family speaks for itself."""
    prefix = "" if column in (None, "solver", "family") else f"{column} = "
    names = {level: prefix + value_text(level) for level in levels}
    labels = layout.fit_names(list(names.values()), share)
    return {level: labels[name] for level, name in names.items()}


def _add_legend(layout: FigureLayout, points: Points, rows: pd.DataFrame, styles: dict[Any, Style]) -> None:
    spec = points.spec
    on_an_axis = spec.hue in (spec.x, spec.y) and (spec.kind in ("box", "bar") or spec.hue == "solver")
    labels = _fit_levels(layout, spec.hue, list(styles), 0.6) if spec.hue and not on_an_axis else {}
    for hue, label in labels.items():
        keywords = styles[hue].keywords(**{} if spec.kind in ("line", "ecdf") else {"linestyle": "none"})
        if spec.kind in ("box", "bar"):
            patch = Patch(color=shade(styles[hue].colour, 0.45))
            layout.add_legend_entry(label, patch, **keywords)
        else:
            layout.add_legend_entry(label, **keywords)
    if spec.kind != "ecdf" and (points.rows.x_cut | points.rows.y_cut).any():
        layout.add_legend_entry("timeout or failure", color="0.2", markersize=3, **UNFINISHED)
    if "open" in rows and rows.open.any():
        layout.add_legend_entry(f"the {spec.average} may be higher", color="0.2", **marks.BOLD_CROSS)


def _table(points: Points, rows: pd.DataFrame, grouped: str) -> pd.DataFrame:
    """Every case that is drawn, beside the average and the quartiles that it went into."""
    spec = points.spec
    columns = ["family", "instance", "solver", "status", "finished"]
    table = points.cases[list(dict.fromkeys([*columns, *spec.columns]))]
    if "average" not in rows:
        return table
    summary = points.rows[["facet", "hue", grouped]].merge(rows, how="left").set_axis(table.index)
    names = {"average": spec.average, "lower_quartile": "lower_quartile", "upper_quartile": "upper_quartile"}
    drawn = summary[list(names)].rename(columns=names).add_prefix("group_").replace(np.inf, np.nan)
    return pd.concat([table, drawn], axis="columns")
