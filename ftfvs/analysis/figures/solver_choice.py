"""Which solver should I use? The curves: solved against time, and performance profiles."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import Drawn, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import LIMIT, Style
from ftfvs.analysis.figures.plot_data import PlotData, sizes_text, unfinished_text
from ftfvs.analysis.figures.solver_groups import SolverGroup, contests
from ftfvs.analysis.tolerance import RELATIVE
from ftfvs.instance import Floats
from ftfvs.notation import counted, seconds_text

QUESTION = "Which solver should I use?"
COLUMNS = ["panel", "family", "instance", "solver", "status", "finished", "seconds", "time_limit"]
MOST_STEPS = 400
MARKERS_ON_CURVE = 5


def solved_in_time(study: PlotData) -> Drawn:
    panels = [
        (title, contest)
        for title, exact in (("Proved", True), ("No proof", False))
        for contest in contests(study.cases[study.cases.exact == exact], list(study.looks), fewest=1)
        if contest.cases.finished.any()
    ]
    if not panels:
        raise NoData("no solver finished a run on the instances that it shares with the others")
    sheet = FigureLayout(study.page, len(panels))
    shown = [contest for _, contest in panels]
    data = panel_data(shown)
    solver_keys(sheet, study, data)
    sentences = ["The share of the instances that each solver finishes within a given time."]
    for axes, (title, contest) in zip(sheet.panels, panels, strict=True):
        cases = contest.cases
        cut_at = cases.time_limit[cases.status == "timeout"]
        _draw_curves(axes, study, contest, cases.seconds.where(cases.finished, np.inf), end=cut_at.max())
        for limit in sorted({cut_at.min(), cut_at.max()}) if len(cut_at) else []:
            axes.axvline(limit, **LIMIT)
            sheet.key("time limit", **LIMIT)
        axes.set_title(f"{title}, {counted(contest.instances, 'instance')}")
        axes.set(xlabel="seconds", ylabel="instances finished (%)")
        counts = ", ".join(f"{name} {rows.finished.sum():,}" for name, rows in contest.by_solver().items())
        sentences.append(f"{title} ({sizes_text(cases)}): {counts}.")
    limits = " to ".join(map(seconds_text, sorted({data.time_limit.min(), data.time_limit.max()})))
    sentences.append(
        "A panel holds only instances that all of its solvers ran and support, finished or not. With a "
        f"limit of {limits} s, the runs had {unfinished_text(data.drop_duplicates(['instance', 'solver']))}."
    )
    return sheet.finish(" ".join(sentences) + missing_solvers(study, data), data[COLUMNS])


def profiles(study: PlotData) -> Drawn:
    cases, order = study.cases, list(study.looks)
    by_time = contests(cases[cases.exact], order, fewest=2) or contests(cases, order, fewest=2)
    # In weight, an exact solver is a level line at the share that it proves; the strongest is enough.
    proofs = cases[cases.exact].groupby("solver").finished.sum()
    weighed = cases[(cases.best > 0) & (~cases.exact | cases.solver.isin(proofs.nlargest(1).index))]
    panels = [
        (measure, contest, _factors(contest.cases, measure))
        for measure, found in (("seconds", by_time), ("weight", contests(weighed, order, fewest=2)))
        for contest in found
    ]
    panels = [panel for panel in panels if np.isfinite(panel[2]).any()]
    if not panels:
        raise NoData("no two solvers ran on one instance that either of them finished")
    sheet = FigureLayout(study.page, len(panels))
    data = panel_data([SolverGroup(c.solvers, c.cases.assign(measure=m, factor=f)) for m, c, f in panels])
    solver_keys(sheet, study, data)
    sentences = [
        "Performance profiles: the share of the instances on which a solver is within a factor of the best "
        "solver of its panel. A panel holds only instances that all of its solvers ran and support."
    ]
    for axes, (measure, contest, factors) in zip(sheet.panels, panels, strict=True):
        _draw_curves(axes, study, contest, factors)
        timed = "Time to a proof" if contest.cases.exact.all() else "Time to an answer"
        title, best = (timed, "fastest") if measure == "seconds" else ("Weight of the answer", "lightest")
        axes.set_title(f"{title}, {counted(contest.instances, 'instance')}")
        axes.set(xlabel=f"factor over the {best}", ylabel="instances within it (%)")
        wins = (factors <= 1 + RELATIVE).groupby(contest.cases.solver).mean()
        shares = ", ".join(f"{solver} {wins[solver]:.0%}" for solver in contest.solvers)
        sentences.append(f"{title} ({sizes_text(contest.cases)}); {best}, ties included: {shares}.")
    unique = data.drop_duplicates(["instance", "solver"])
    if not unique.finished.all():
        sentences.append(
            f"With {unfinished_text(unique)}: these are within no factor in time, and in weight they count "
            "with the best solution that they found, if any."
        )
    columns = [*COLUMNS, "weight", "measure", "factor"]
    return sheet.finish(" ".join(sentences) + missing_solvers(study, data), data[columns])


def _factors(cases: pd.DataFrame, measure: str) -> pd.Series:
    """Infinite for a run with no result."""
    values = cases.seconds.where(cases.finished) if measure == "seconds" else cases.weight
    return (values / values.groupby(cases.instance).transform("min")).fillna(np.inf)


def _draw_curves(
    axes: Axes, study: PlotData, contest: SolverGroup, values: pd.Series, end: float = np.nan
) -> None:
    finite = values[np.isfinite(values)]
    limits = marks.padded(finite.min(), np.fmax(finite.max(), end))
    axes.set(xscale="log", xlim=limits, ylim=(-3, 103))
    axes.grid()
    for index, (solver, rows) in enumerate(contest.by_solver().items()):
        phase = (index + 0.5) / len(contest.solvers)
        span = (finite.min(), limits[1] if np.isnan(end) else max(end, finite.max()))
        _draw_curve(axes, values[rows.index], span, study.looks[solver], phase)


def _draw_curve(axes: Axes, values: pd.Series, span: tuple[float, float], look: Style, phase: float) -> None:
    """`phase` staggers the markers, so that curves that coincide all stay visible."""
    ordered = np.sort(values)

    def share(x: Floats) -> Floats:
        return np.asarray(100 * np.searchsorted(ordered, x * (1 + RELATIVE), side="right") / len(ordered))

    steps = np.unique([span[0], *ordered[np.isfinite(ordered)], span[1]])
    if len(steps) > MOST_STEPS:
        steps = np.geomspace(*span, MOST_STEPS)
    axes.plot(steps, share(steps), drawstyle="steps-post", **look.style(marker="none"))
    marked = span[0] * (span[1] / span[0]) ** ((np.arange(MARKERS_ON_CURVE) + phase) / MARKERS_ON_CURVE)
    axes.plot(marked, share(marked), **look.style(linestyle="none"), zorder=3)


def panel_data(panels: list[SolverGroup]) -> pd.DataFrame:
    """The cases of all panels, each with its panel's letter."""
    return pd.concat([panel.cases.assign(panel=chr(ord("a") + index)) for index, panel in enumerate(panels)])


def solver_keys(sheet: FigureLayout, study: PlotData, data: pd.DataFrame, **changes: str) -> None:
    shown = set(data.solver)
    for solver, label in sheet.names([solver for solver in study.looks if solver in shown], 0.6).items():
        sheet.key(label, **study.looks[solver].style(**changes))


def missing_solvers(study: PlotData, data: pd.DataFrame) -> str:
    shown = set(data.solver)
    missing = [solver for solver in study.looks if solver not in shown]
    return f" Not drawn, for lack of comparable runs: {', '.join(missing)}." if missing else ""
