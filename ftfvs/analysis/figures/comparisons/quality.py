"""Which solver should I use? The weight of the answers against the time that they take."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style
from ftfvs.analysis.figures.comparisons.curves import COLUMNS, add_solver_legend, missing_solvers, panel_data
from ftfvs.analysis.figures.comparisons.solver_groups import SolverGroup, find_groups
from ftfvs.analysis.figures.plot_data import PlotData, sizes_text, unfinished_text
from ftfvs.analysis.statistics.censored import Quartiles, quartiles
from ftfvs.analysis.tolerance import RELATIVE
from ftfvs.notation import counted, ratio_text, seconds_text

# Heights, in units of the font size:
SCALE, GAP, BAND_ROW, LEAST_BAND = 11, 1, 0.8, 1.8


def draw_quality_in_time(data: PlotData) -> CaptionedFigure:
    cases = data.cases[data.cases.best > 0]
    cases = cases.assign(over_best=(cases.weight / cases.best).fillna(np.inf))
    panels = find_groups(cases, list(data.styles), fewest=2)
    if not panels:
        raise NoData("no two solvers ran on one instance that has a cycle and a known solution")
    layout = FigureLayout(data.settings, len(panels))
    table = panel_data(panels)
    add_solver_legend(layout, data, table, linestyle="none")
    sentences = [
        "Each solver's median time against the median weight of its answer over the lightest known, with "
        "the quartiles of both, on only the instances that all the solvers of a panel ran and support.",
        "The grey bands hold, in rows of their own, the solvers whose median is 1 or no answer at all.",
    ]
    for axes, panel in zip(layout.panels, panels, strict=True):
        medians = _draw_quality(layout, axes, panel, data.styles)
        proved = panel.cases.drop_duplicates("instance").optimum.count()
        sentences.append(f"On {sizes_text(panel.cases)} ({proved:,} with a proved optimum): {medians}.")
    if not table.finished.all():
        sentences.append(
            f"With {unfinished_text(table.drop_duplicates(['instance', 'solver']))}, each counted at its "
            "limit with the best solution that it found, or as infinitely heavy if it found none."
        )
    return layout.finish(
        " ".join(sentences) + missing_solvers(data, table), table[[*COLUMNS, "weight", "best"]]
    )


def _draw_quality(layout: FigureLayout, axes: Axes, panel: SolverGroup, styles: dict[str, Style]) -> str:
    rows = panel.by_solver()
    times = {solver: quartiles(cases.seconds, ~cases.finished) for solver, cases in rows.items()}
    weights = {solver: quartiles(cases.over_best) for solver, cases in rows.items()}
    medians = []
    for solver, (low, middle, high) in _heights(layout, axes, weights).items():
        time, weight, style = times[solver], weights[solver], styles[solver]
        bars = [time.low, time.high, np.nan, time.median, time.median], [middle, middle, np.nan, low, high]
        axes.plot(*bars, color=style.colour, linewidth=0.8)
        axes.plot(time.median, middle, **style.keywords(markersize=5, linestyle="none"), zorder=3)
        if time.high_open:
            axes.plot(time.high, middle, color=style.colour, markersize=7, **UNFINISHED)
            layout.add_legend_entry("timeout", color="0.2", **UNFINISHED)
        quality = ratio_text(weight.median) if np.isfinite(weight.median) else "no answer"
        medians.append(f"{solver} {quality} in {'over ' * time.median_open}{seconds_text(time.median)} s")
    ends = min(time.low for time in times.values()), max(time.high for time in times.values())
    axes.set(
        xscale="log", xlim=marks.log_limits(*ends, 0.06, least=3), title=counted(panel.instances, "instance")
    )
    axes.set(xlabel="seconds", ylabel="weight / lightest known")
    axes.grid(axis="x")
    return ", ".join(medians)


def _heights(layout: FigureLayout, axes: Axes, weights: dict[str, Quartiles]) -> dict[str, list[float]]:
    """Lay out the vertical axis, and place each solver's three quartiles on it.

    Exact solvers would all cover each other at 1, so that value is a band below the scale.
    """
    values = {solver: np.array([each.low, each.median, each.high]) for solver, each in weights.items()}
    every = np.concatenate(list(values.values()))
    excess = max([0, *(every[np.isfinite(every)] - 1)])
    top, scale = 1 + 1.1 * max(excess, 0.02), SCALE if excess > RELATIVE else GAP
    lightest = [solver for solver in weights if weights[solver].median <= 1 + RELATIVE]
    answerless = [solver for solver in weights if np.isinf(weights[solver].median)]
    below = max(BAND_ROW * (len(lightest) + 0.5), LEAST_BAND)
    above = max(BAND_ROW * (len(answerless) + 0.5), LEAST_BAND) * np.isinf(every).any()
    ticks = {-below / 2: "exactly 1"}
    for value in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(1, top):
        if 0.5 < (height := scale * (value - 1) / (top - 1)) < scale - 0.5:
            ticks[height] = f"{value:g}"
    axes.axhspan(-below, 0, color="0.94", linewidth=0, zorder=0)
    if above:
        axes.axhspan(scale, scale + above, color="0.94", linewidth=0, zorder=0)
        ticks[scale + above / 2] = "no answer"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylim(-below, scale + above)
    layout.fixed_y.add(axes)
    layout.heights[axes] = max(below + scale + above, SCALE)

    def row(solver: str, band: list[str]) -> float:
        return (band.index(solver) + 1) / (len(band) + 1) if solver in band else 0.5

    return {
        solver: np.select(
            [quartile <= 1 + RELATIVE, np.isinf(quartile)],
            [-below * row(solver, lightest), scale + above * row(solver, answerless)],
            scale * (quartile - 1) / (top - 1),
        ).tolist()
        for solver, quartile in values.items()
    }
