"""The weight of each solver's answers against the time that they take."""

import numpy as np
from matplotlib.axes import Axes

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style
from ftfvs.analysis.figures.comparisons.solver_groups import (
    COLUMNS,
    OVER_BEST,
    SolverGroup,
    add_solver_legend,
    find_groups,
    lightest_text,
    panel_cases,
    weighed_cases,
)
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.statistics.censored import quartiles
from ftfvs.notation import counted, ratio_text

SCALE_HEIGHT, BAND_ROW = 15, 1.4  # in units of the font size


def draw_quality_in_time(data: PlotData) -> CaptionedFigure:
    panels = find_groups(weighed_cases(data), list(data.styles), fewest=2)
    if not panels:
        raise NoData("no two solvers ran on one instance that has a cycle and a known solution")
    layout = FigureLayout(data.settings, len(panels), wide=len(panels) > 1 or len(panels[0].solvers) > 10)
    shown = panel_cases(panels)
    add_solver_legend(layout, data, shown.solver, linestyle="none")
    for axes, group in zip(layout.panels, panels, strict=True):
        _draw_group(layout, axes, group, data.styles)
    caption = captions.compose(
        "Each solver's weight over the best known (mean and range, on an axis stretched near 1) against "
        "its time (median and quartiles)",
        "in (a) " * (len(panels) > 1)
        + lightest_text(panels[0], "the mean", lambda cases: ratio_text(cases.over_best.mean())),
        captions.timeouts_text(data, shown, "they count at the limit, with any answer that they gave"),
        captions.start_up_text(data, shown.solver.unique()),
        captions.missing_solvers_text(data.cases, shown),
    )
    columns = [*COLUMNS, "repeats", "answers", "weight", "best_known", "gap", "worst_gap"]
    return layout.finish(caption, shown[columns])


def _draw_group(layout: FigureLayout, axes: Axes, group: SolverGroup, styles: dict[str, Style]) -> None:
    """A solver that sometimes has no answer has no mean. It stands above the scale, never below."""
    cases = group.by_solver()
    unanswered = {solver: 1 - rows.answers.sum() / rows.repeats.sum() for solver, rows in cases.items()}
    above = sorted((solver for solver in cases if unanswered[solver]), key=unanswered.__getitem__)
    worst = {solver: 1 + rows.worst_gap.max() for solver, rows in cases.items() if solver not in above}
    labels = [_row_label(unanswered[solver], cases[solver].gap.mean()) for solver in above]
    heights = _set_weight_axis(layout, axes, max(worst.values(), default=1), labels)
    times = {solver: quartiles(rows.seconds, ~rows.finished) for solver, rows in cases.items()}
    for solver, rows in cases.items():
        time, style = times[solver], styles[solver]
        height = heights[above.index(solver)] if solver in above else rows.over_best.mean()
        axes.hlines(height, time.low, time.high, style.colour, linewidth=0.8)
        if solver in worst:
            axes.vlines(time.median, rows.over_best.min(), worst[solver], style.colour, linewidth=0.8)
        axes.plot(time.median, height, **style.keywords(markersize=5, linestyle="none"), zorder=3)
        if time.high_open:
            axes.plot(time.high, height, color=style.colour, markersize=7, **UNFINISHED)
            layout.add_legend_entry("time limit", color="0.2", **UNFINISHED)
    ends = min(time.low for time in times.values()), max(time.high for time in times.values())
    axes.set(xscale="log", xlim=marks.log_limits(*ends, 0.06, least=3), xlabel="seconds", ylabel=OVER_BEST)
    axes.set_title(counted(group.instances, "instance"))
    axes.grid(axis="x")


def _row_label(unanswered: float, gap: float) -> str:
    share = "<1%" if unanswered < 0.01 else f"{unanswered:.0%}"
    return share if np.isnan(gap) else f"{share} ({1 + gap:.2f})"


def _set_weight_axis(layout: FigureLayout, axes: Axes, worst: float, labels: list[str]) -> list[float]:
    """Above the scale is a row for each label. Returns the heights of the rows."""
    total = SCALE_HEIGHT + BAND_ROW * len(labels)
    layout.heights[axes] = total
    levels = marks.set_ratio_axis(layout, axes, worst, spare=1 - (SCALE_HEIGHT - 0.8) / total)
    edges = np.linspace(SCALE_HEIGHT / total, 1, 2 * len(labels) + 1)
    bottom, *heights = np.interp([edges[0], *edges[1::2]], np.linspace(0, 1, len(levels)), levels).tolist()
    if labels:
        layout.add_legend_entry(
            "runs with no answer (mean of the rest)", axes.axhspan(bottom, levels[-1], color="0.93", lw=0)
        )
        axes.set_yticks(heights, labels, minor=True)
        axes.tick_params(axis="y", which="minor", length=0, pad=5)
    return list(heights)
