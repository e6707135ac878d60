"""How the weight of each solver's best solution falls with time."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.anytime import history
from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import LIMIT, Style
from ftfvs.analysis.figures.comparisons.solver_groups import (
    OVER_BEST,
    SolverGroup,
    add_solver_legend,
    find_groups,
    lightest_text,
    panel_cases,
    weighed_cases,
)
from ftfvs.analysis.figures.plot_data import SHORTEST_SECONDS, PlotData
from ftfvs.analysis.statistics.censored import quartiles
from ftfvs.instance import Floats
from ftfvs.notation import counted, ratio_text

STEPS = 120
MARKERS_ON_CURVE = 3
MOST_BANDS = 4  # more would hide each other, so the quartiles become bars at the markers
STEPPED: dict[str, Any] = {"drawstyle": "steps-post"}

Histories = dict[tuple[str, str], list[Floats]]  # by instance and solver: (seconds, weight) rows of each run


def draw_convergence(data: PlotData) -> CaptionedFigure:
    panels = _find_panels(data)
    histories: Histories = {}
    for run in data.experiment.runs:
        if run.status != "unsupported":
            histories.setdefault((run.instance, run.solver), []).append(np.reshape(history(run), (-1, 2)))
    crowded = max(len(group.solvers) for group in panels) > MOST_BANDS
    layout = FigureLayout(data.settings, 2 * len(panels), narrowest=np.inf, wide=crowded)
    shown = panel_cases(panels)
    add_solver_legend(layout, data, shown.solver)
    tables = []
    for letter, group, *axes in zip("ace", panels, layout.panels[::2], layout.panels[1::2], strict=False):
        curves = _curves(group, histories)
        _draw_curves(layout, axes, curves, data.styles)
        axes[0].set_title(f"Best solution so far, {counted(group.instances, 'instance')}")
        limits = group.cases.time_limit
        for limit, panel in product(sorted({limits.min(), limits.max()}), axes):
            if limit <= panel.get_xlim()[1]:
                panel.axvline(limit, **LIMIT)
                layout.add_legend_entry("time limit", **LIMIT)
        tables.append(curves.assign(panel=letter))
    caption = captions.compose(
        "The weight of the best solution so far over the best known (median and quartiles of the instances, "
        "on an axis stretched near 1); a run counts as infinitely heavy until its first solution",
        "in (a) " * (len(panels) > 1)
        + lightest_text(panels[0], "the final median", lambda cases: ratio_text(cases.over_best.median())),
        captions.timeouts_text(data, shown, "they count with every solution that they reported"),
        captions.start_up_text(data, shown.solver.unique()),
    )
    columns = ["panel", "solver", "seconds", "answered", "lower_quartile", "median", "upper_quartile"]
    return layout.finish(caption, pd.concat(tables)[columns].replace(np.inf, np.nan))


def _find_panels(data: PlotData) -> list[SolverGroup]:
    """The solvers that improve their solutions, and the other heuristics for comparison."""
    runs = data.runs
    improving = set(runs.solver[runs.anytime | runs.progress.map(bool)])
    cases = weighed_cases(data)
    cases = cases[cases.solver.isin(improving) | ~cases.exact]
    groups = find_groups(cases, list(data.styles), fewest=1)
    panels = [group for group in groups if improving & set(group.solvers) and group.cases.answers.any()]
    if not panels:
        raise NoData("no solver reported its improving solutions, and no anytime solver gave an answer")
    return panels


def _curves(group: SolverGroup, histories: Histories) -> pd.DataFrame:
    """A row for each solver and time. `answered` is the share of its runs with a solution by then."""
    cases = group.cases
    found = [run for key in zip(cases.instance, cases.solver, strict=True) for run in histories[key]]
    moments = np.concatenate(found)[:, 0]
    first = max(moments.min(), SHORTEST_SECONDS)
    times = np.geomspace(first / 1.5, max(moments.max(), cases.seconds.max(), 2 * first), STEPS)
    rows = []
    for solver, own in group.by_solver().items():
        ratios = [
            np.array([_weights_at(times, run) for run in histories[instance, solver]]) / best
            for instance, best in zip(own.instance, own.best_known, strict=True)
        ]
        answered = np.isfinite(np.concatenate(ratios)).mean(axis=0)
        means = np.array([_mean_of_repeats(runs) for runs in ratios])
        for seconds, share, spread in zip(times, answered, map(quartiles, means.T), strict=True):
            rows.append((solver, seconds, share, spread.low, spread.median, spread.high))
    return pd.DataFrame(
        rows, columns=["solver", "seconds", "answered", "lower_quartile", "median", "upper_quartile"]
    )


def _mean_of_repeats(runs: Floats) -> Floats:
    """Over those that end with an answer, as in the tables. It is infinite until they all have one."""
    answering = runs[np.isfinite(runs[:, -1])]
    return np.asarray((answering if len(answering) else runs).mean(axis=0))


def _weights_at(times: Floats, points: Floats) -> Floats:
    """Infinite before the run's first solution."""
    reached = np.searchsorted(points[:, 0], times * (1 + 1e-12), side="right")
    return np.asarray(np.append(np.inf, points[:, 1])[reached])


def _draw_curves(
    layout: FigureLayout, panels: list[Axes], curves: pd.DataFrame, styles: dict[str, Style]
) -> None:
    weight_axes, answer_axes = panels
    for axes in panels:
        axes.set(xscale="log", xlim=marks.log_limits(curves.seconds.min(), curves.seconds.max(), 0.02))
        axes.grid()
    values = curves[["median", "upper_quartile"]].to_numpy()
    top = marks.set_ratio_axis(layout, weight_axes, values[np.isfinite(values)].max(initial=1))[-1]
    weight_axes.set_ylabel(OVER_BEST)
    answer_axes.set(title="Runs with a solution", xlabel="seconds", ylabel="share (%)", ylim=(-6, 106))
    layout.heights |= {weight_axes: 18, answer_axes: 6}
    solvers = curves.groupby("solver", sort=False)
    for index, (solver, curve) in enumerate(solvers):
        style, phase = styles[solver], (index + 0.5) / solvers.ngroups
        marked = _stagger(len(curve), phase)
        answer_axes.plot(curve.seconds, 100 * curve.answered, **STEPPED, **style.keywords(markevery=marked))
        curve = curve[np.isfinite(curve["median"])]
        marked = _stagger(len(curve), phase)
        weight_axes.plot(curve.seconds, curve["median"], **STEPPED, **style.keywords(markevery=marked))
        spread = curve.seconds, curve.lower_quartile, curve.upper_quartile.clip(upper=top)
        if solvers.ngroups <= MOST_BANDS:
            weight_axes.fill_between(*spread, step="post", color=style.colour, alpha=0.15, linewidth=0)
        else:
            x, low, high = (each.iloc[marked] for each in spread)
            weight_axes.vlines(x, low, high, style.colour, linewidth=0.5, alpha=0.6)


def _stagger(points: int, phase: float) -> list[int]:
    """Where a curve has its markers, so that curves that coincide all stay visible."""
    places = (np.arange(MARKERS_ON_CURVE) + phase) / MARKERS_ON_CURVE * points
    return sorted({int(place) for place in places}) if points else []
