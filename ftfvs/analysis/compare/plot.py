"""Before against after for each instance, and each row's time ratio with its interval."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.compare.verdicts import Comparison, Row
from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.canvas.print_settings import Page
from ftfvs.analysis.figures.canvas.styles import GUIDE, Style, solver_styles

_QUANTITIES = {"time": "seconds", "weight": "solution weight", "memory": "peak MB"}
_ALARM = "#B00020"
_MOST_ROWS = 40


def draw_comparison(comparison: Comparison, paths: Sequence[Path]) -> None:
    page = Page(width="two-column")
    rows = comparison.rows
    drawn = [check for check in _QUANTITIES if any(row.findings[check].points for row in rows)]
    with matplotlib.style.context(["default", page.settings()]):
        sheet = FigureLayout(page, max(1, len(drawn) + ("time" in drawn)))
        looks = solver_styles(row.sample for row in rows)
        panels = iter(sheet.panels)
        if "time" in drawn:
            _draw_ratios(sheet, next(panels), comparison, looks)
        for check in drawn:
            _draw_instances(next(panels), rows, check, looks)
        if drawn:
            for solver, label in sheet.names(list(looks)).items():
                sheet.key(label, **looks[solver].style(linestyle="none"))
            sheet.key("no change", **GUIDE)
        else:
            sheet.panels[0].set_axis_off()
            sheet.panels[0].text(0.5, 0.5, "No pair of runs has a time or a weight to compare.", ha="center")
        figure = sheet.finish("", pd.DataFrame()).figure
        for path in paths:
            figure.savefig(path)


def _draw_ratios(sheet: FigureLayout, axes: Axes, comparison: Comparison, looks: Mapping[str, Style]) -> None:
    timed = [(row, interval) for row in comparison.rows if (interval := row.findings["time"].interval)]
    title = "Time ratio and its interval"
    if len(timed) > _MOST_ROWS:
        title += f", the {_MOST_ROWS} highest of {len(timed)}"
        timed = sorted(timed, key=lambda item: -item[1].low)[:_MOST_ROWS]
    names = [f"{row.solver}, {row.family}" for row, _ in timed]
    labels = sheet.names(names)
    tolerated = 1 + comparison.thresholds.time
    sheet.key("tolerated", axes.axvspan(1 / tolerated, tolerated, color="0.92", linewidth=0))
    axes.axvline(1, **GUIDE)
    axes.set_yticks(range(len(timed)), [labels[name] for name in names])
    for place, (row, interval) in enumerate(timed):
        slower = "time" in row.regressions
        line = {"color": _ALARM, "linewidth": 2.2} if slower else {"color": "0.4"}
        axes.plot([interval.low, interval.high], [place, place], **line)
        axes.plot([interval.ratio], [place], **looks[row.solver].style(linestyle="none"))
        if slower:
            sheet.key("slower", **line)
    axes.set(xscale="log", xlabel="after / before", ylim=(len(timed) - 0.5, -0.5))
    axes.set_title(title)
    sheet.fixed_y.add(axes)
    sheet.heights[axes] = max(sheet.heights[axes], 1.4 * len(timed))


def _draw_instances(axes: Axes, rows: Sequence[Row], check: str, looks: Mapping[str, Style]) -> None:
    values = []
    for row in rows:
        if points := row.findings[check].points:
            before, after = zip(*points, strict=True)
            axes.plot(before, after, **looks[row.solver].style(linestyle="none", markersize=3, alpha=0.8))
            values += [*before, *after]
    low, high = min(values), max(values)
    scale, limits = (
        ("log", (low / 1.3, high * 1.3)) if low > 0 else ("linear", (-0.05 * high, 1.05 * high or 1))
    )
    axes.plot(limits, limits, **GUIDE, zorder=1)
    axes.set(xscale=scale, yscale=scale, xlim=limits, ylim=limits)
    axes.set(xlabel=f"{_QUANTITIES[check]} before", ylabel=f"{_QUANTITIES[check]} after")
    axes.set_title(f"{check.capitalize()} of each instance")
