"""Which solver should I use? The curves: solved against time, and performance profiles."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import LIMIT, Style
from ftfvs.analysis.figures.comparisons.solver_groups import SolverGroup, find_groups
from ftfvs.analysis.figures.plot_data import PlotData, sizes_text, unfinished_text
from ftfvs.analysis.tolerance import RELATIVE
from ftfvs.instance import Floats
from ftfvs.notation import counted, seconds_text

QUESTION = "Which solver should I use?"
COLUMNS = ["panel", "family", "instance", "solver", "status", "finished", "seconds", "time_limit"]
MOST_STEPS = 400
MARKERS_ON_CURVE = 5


def draw_solved_in_time(data: PlotData) -> CaptionedFigure:
    panels = [
        (title, group)
        for title, exact in (("Proved", True), ("No proof", False))
        for group in find_groups(data.cases[data.cases.exact == exact], list(data.styles), fewest=1)
        if group.cases.finished.any()
    ]
    if not panels:
        raise NoData("no solver finished a run on the instances that it shares with the others")
    layout = FigureLayout(data.settings, len(panels))
    shown = [group for _, group in panels]
    table = panel_data(shown)
    add_solver_legend(layout, data, table)
    sentences = ["The share of the instances that each solver finishes within a given time."]
    for axes, (title, group) in zip(layout.panels, panels, strict=True):
        cases = group.cases
        cut_at = cases.time_limit[cases.status == "timeout"]
        _draw_curves(axes, data, group, cases.seconds.where(cases.finished, np.inf), end=cut_at.max())
        for limit in sorted({cut_at.min(), cut_at.max()}) if len(cut_at) else []:
            axes.axvline(limit, **LIMIT)
            layout.add_legend_entry("time limit", **LIMIT)
        axes.set_title(f"{title}, {counted(group.instances, 'instance')}")
        axes.set(xlabel="seconds", ylabel="instances finished (%)")
        counts = ", ".join(f"{name} {rows.finished.sum():,}" for name, rows in group.by_solver().items())
        sentences.append(f"{title} ({sizes_text(cases)}): {counts}.")
    limits = " to ".join(map(seconds_text, sorted({table.time_limit.min(), table.time_limit.max()})))
    sentences.append(
        "A panel holds only instances that all of its solvers ran and support, finished or not. With a "
        f"limit of {limits} s, the runs had {unfinished_text(table.drop_duplicates(['instance', 'solver']))}."
    )
    return layout.finish(" ".join(sentences) + missing_solvers(data, table), table[COLUMNS])


def draw_profiles(data: PlotData) -> CaptionedFigure:
    cases, order = data.cases, list(data.styles)
    by_time = find_groups(cases[cases.exact], order, fewest=2) or find_groups(cases, order, fewest=2)
    # In weight, an exact solver is a level line at the share that it proves; the strongest is enough.
    proofs = cases[cases.exact].groupby("solver").finished.sum()
    weighed = cases[(cases.best > 0) & (~cases.exact | cases.solver.isin(proofs.nlargest(1).index))]
    panels = [
        (measure, group, _factors(group.cases, measure))
        for measure, found in (("seconds", by_time), ("weight", find_groups(weighed, order, fewest=2)))
        for group in found
    ]
    panels = [panel for panel in panels if np.isfinite(panel[2]).any()]
    if not panels:
        raise NoData("no two solvers ran on one instance that either of them finished")
    layout = FigureLayout(data.settings, len(panels))
    table = panel_data([SolverGroup(c.solvers, c.cases.assign(measure=m, factor=f)) for m, c, f in panels])
    add_solver_legend(layout, data, table)
    sentences = [
        "Performance profiles: the share of the instances on which a solver is within a factor of the best "
        "solver of its panel. A panel holds only instances that all of its solvers ran and support."
    ]
    for axes, (measure, group, factors) in zip(layout.panels, panels, strict=True):
        _draw_curves(axes, data, group, factors)
        timed = "Time to a proof" if group.cases.exact.all() else "Time to an answer"
        title, best = (timed, "fastest") if measure == "seconds" else ("Weight of the answer", "lightest")
        axes.set_title(f"{title}, {counted(group.instances, 'instance')}")
        axes.set(xlabel=f"factor over the {best}", ylabel="instances within it (%)")
        wins = (factors <= 1 + RELATIVE).groupby(group.cases.solver).mean()
        shares = ", ".join(f"{solver} {wins[solver]:.0%}" for solver in group.solvers)
        sentences.append(f"{title} ({sizes_text(group.cases)}); {best}, ties included: {shares}.")
    unique = table.drop_duplicates(["instance", "solver"])
    if not unique.finished.all():
        sentences.append(
            f"With {unfinished_text(unique)}: these are within no factor in time, and in weight they count "
            "with the best solution that they found, if any."
        )
    columns = [*COLUMNS, "weight", "measure", "factor"]
    return layout.finish(" ".join(sentences) + missing_solvers(data, table), table[columns])


def _factors(cases: pd.DataFrame, measure: str) -> pd.Series:
    """Infinite for a run with no result."""
    values = cases.seconds.where(cases.finished) if measure == "seconds" else cases.weight
    return (values / values.groupby(cases.instance).transform("min")).fillna(np.inf)


def _draw_curves(
    axes: Axes, data: PlotData, group: SolverGroup, values: pd.Series, end: float = np.nan
) -> None:
    finite = values[np.isfinite(values)]
    limits = marks.log_limits(finite.min(), np.fmax(finite.max(), end))
    axes.set(xscale="log", xlim=limits, ylim=(-3, 103))
    axes.grid()
    for index, (solver, rows) in enumerate(group.by_solver().items()):
        phase = (index + 0.5) / len(group.solvers)
        span = (finite.min(), limits[1] if np.isnan(end) else max(end, finite.max()))
        _draw_curve(axes, values[rows.index], span, data.styles[solver], phase)


def _draw_curve(axes: Axes, values: pd.Series, span: tuple[float, float], style: Style, phase: float) -> None:
    """`phase` staggers the markers, so that curves that coincide all stay visible."""
    ordered = np.sort(values)

    def share(x: Floats) -> Floats:
        return np.asarray(100 * np.searchsorted(ordered, x * (1 + RELATIVE), side="right") / len(ordered))

    steps = np.unique([span[0], *ordered[np.isfinite(ordered)], span[1]])
    if len(steps) > MOST_STEPS:
        steps = np.geomspace(*span, MOST_STEPS)
    axes.plot(steps, share(steps), drawstyle="steps-post", **style.keywords(marker="none"))
    marked = span[0] * (span[1] / span[0]) ** ((np.arange(MARKERS_ON_CURVE) + phase) / MARKERS_ON_CURVE)
    axes.plot(marked, share(marked), **style.keywords(linestyle="none"), zorder=3)


def panel_data(panels: list[SolverGroup]) -> pd.DataFrame:
    """The cases of all panels, each with its panel's letter."""
    return pd.concat([panel.cases.assign(panel=chr(ord("a") + index)) for index, panel in enumerate(panels)])


def add_solver_legend(layout: FigureLayout, data: PlotData, table: pd.DataFrame, **changes: str) -> None:
    shown = set(table.solver)
    for solver, label in layout.fit_names([solver for solver in data.styles if solver in shown], 0.6).items():
        layout.add_legend_entry(label, **data.styles[solver].keywords(**changes))


def missing_solvers(data: PlotData, table: pd.DataFrame) -> str:
    shown = set(table.solver)
    missing = [solver for solver in data.styles if solver not in shown]
    return f" Not drawn, for lack of comparable runs: {', '.join(missing)}." if missing else ""
