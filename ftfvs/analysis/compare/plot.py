"""Before against after for each instance, and each row's time ratio with its interval."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.compare.verdicts import Comparison, Row
from ftfvs.analysis.compare.wording import title
from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.canvas.print_settings import PrintSettings
from ftfvs.analysis.figures.canvas.styles import GUIDE, Style, solver_styles

_QUANTITIES = {
    "time": "seconds",
    "weight": "solution weight",
    "memory": "peak MB",
    "time_to_best": "seconds",
    "primal_integral": "integral (s)",
}
_ALARM = "#B00020"
_MOST_ROWS = 40


def draw_comparison(comparison: Comparison, paths: Sequence[Path]) -> None:
    settings = PrintSettings(width="two-column")
    rows = comparison.rows
    drawn = [check for check in _QUANTITIES if any(_points(row, check) for row in rows)]
    with matplotlib.style.context(["default", settings.rc_params()]):
        layout = FigureLayout(settings, max(1, len(drawn) + ("time" in drawn)))
        styles = solver_styles(row.sample for row in rows)
        panels = iter(layout.panels)
        if "time" in drawn:
            _draw_ratios(layout, next(panels), comparison, styles)
        for check in drawn:
            _draw_instances(next(panels), rows, check, styles)
        if drawn:
            for solver, label in layout.fit_names(list(styles)).items():
                layout.add_legend_entry(label, **styles[solver].keywords(linestyle="none"))
            layout.add_legend_entry("no change", **GUIDE)
        else:
            layout.panels[0].set_axis_off()
            layout.panels[0].text(0.5, 0.5, "No pair of runs has a time or a weight to compare.", ha="center")
        figure = layout.finish("", pd.DataFrame()).figure
        for path in paths:
            figure.savefig(path)


def _draw_ratios(
    layout: FigureLayout, axes: Axes, comparison: Comparison, styles: Mapping[str, Style]
) -> None:
    timed = [(row, interval) for row in comparison.rows if (interval := row.checks["time"].interval)]
    heading = "Time ratio and its interval"
    if len(timed) > _MOST_ROWS:
        heading += f", the {_MOST_ROWS} highest of {len(timed)}"
        timed = sorted(timed, key=lambda item: -item[1].low)[:_MOST_ROWS]
    names = [f"{row.solver}, {row.family}" for row, _ in timed]
    labels = layout.fit_names(names)
    tolerated = 1 + comparison.thresholds.time
    layout.add_legend_entry("tolerated", axes.axvspan(1 / tolerated, tolerated, color="0.92", linewidth=0))
    axes.axvline(1, **GUIDE)
    axes.set_yticks(range(len(timed)), [labels[name] for name in names])
    for place, (row, interval) in enumerate(timed):
        slower = "time" in row.regressions
        line = {"color": _ALARM, "linewidth": 2.2} if slower else {"color": "0.4"}
        axes.plot([interval.low, interval.high], [place, place], **line)
        axes.plot([interval.ratio], [place], **styles[row.solver].keywords(linestyle="none"))
        if slower:
            layout.add_legend_entry("slower", **line)
    axes.set(xscale="log", xlabel="after / before", ylim=(len(timed) - 0.5, -0.5))
    axes.set_title(heading)
    layout.fixed_y.add(axes)
    layout.heights[axes] = max(layout.heights[axes], 1.4 * len(timed))


def _points(row: Row, check: str) -> Sequence[tuple[float, float]]:
    return row.checks[check].points if check in row.checks else ()


def _draw_instances(axes: Axes, rows: Sequence[Row], check: str, styles: Mapping[str, Style]) -> None:
    values = []
    for row in rows:
        if points := _points(row, check):
            before, after = zip(*points, strict=True)
            axes.plot(before, after, **styles[row.solver].keywords(linestyle="none", markersize=3, alpha=0.8))
            values += [*before, *after]
    low, high = min(values), max(values)
    scale, limits = (
        ("log", (low / 1.3, high * 1.3)) if low > 0 else ("linear", (-0.05 * high, 1.05 * high or 1))
    )
    axes.plot(limits, limits, **GUIDE, zorder=1)
    axes.set(xscale=scale, yscale=scale, xlim=limits, ylim=limits)
    axes.set(xlabel=f"{_QUANTITIES[check]} before", ylabel=f"{_QUANTITIES[check]} after")
    axes.set_title(f"{title(check).capitalize()} of each instance")
