"""Which solver should I use? Two at a time, instance by instance."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE, LIMIT, UNFINISHED, Style
from ftfvs.analysis.figures.comparisons.curves import COLUMNS, panel_data
from ftfvs.analysis.figures.comparisons.solver_groups import SolverGroup, group_of
from ftfvs.analysis.figures.plot_data import PlotData, unfinished_text
from ftfvs.notation import counted, seconds_text

BASELINES = ("ilp-plain", "fpt")
USUAL_PAIRS = 2
MOST_PAIRS = 6


def draw_head_to_head(data: PlotData) -> CaptionedFigure:
    pairs = _pairings(data)
    if not pairs:
        raise NoData("no two solvers ran on one instance")
    layout = FigureLayout(data.settings, len(pairs))
    table = panel_data(pairs)
    labels = layout.fit_names(list(table.solver.unique()))
    sentences = [
        "Time against time; each point is an instance, and above the diagonal the horizontal solver wins."
    ]
    for axes, pair in zip(layout.panels, pairs, strict=True):
        (first, x), (second, y) = (
            (name, rows.set_index("instance")) for name, rows in pair.by_solver().items()
        )
        y = y.loc[x.index]
        _draw_pair(layout, axes, x, y, data.styles[second])
        axes.set(xlabel=f"{labels[first]}, seconds", ylabel=f"{labels[second]}, seconds")
        axes.set_title(counted(len(x), "instance"))
        layout.add_legend_entry(labels[second], **data.styles[second].keywords(linestyle="none"))
        sentences.append(_verdict(first, x, second, y))
    if not table.finished.all():
        layout.add_legend_entry("one or both did not finish", color="0.2", **UNFINISHED)
        sentences.append("A cross puts a run that did not finish at its time limit.")
    layout.add_legend_entry("equal times", **GUIDE)
    return layout.finish(" ".join(sentences), table[[*COLUMNS, "weight"]])


def _pairings(data: PlotData) -> list[SolverGroup]:
    """Each of the user's solvers, and enough of ours, against the strongest solver of its kind."""
    cases = data.cases.assign(own=data.cases.algorithm.isna())
    solvers = cases.groupby("solver").agg({"exact": "all", "own": "all", "finished": "sum"})
    order = [solver for solver in data.styles if solver in solvers.index]
    ranked = sorted(order, key=lambda name: (not solvers.exact[name], name != "ilp", -solvers.finished[name]))
    own = [solver for solver in order if solvers.own[solver]]
    ours = [
        solver for solver in dict.fromkeys([*BASELINES, *ranked]) if solver in ranked and solver not in own
    ]
    pairs: list[SolverGroup] = []
    for solver in own + ours:
        if len(pairs) >= (MOST_PAIRS if solver in own else USUAL_PAIRS):
            continue
        stronger = ranked[: ranked.index(solver)]
        rivals = [rival for rival in ranked if rival in stronger or (solver in own and rival in ours)]
        for rival in sorted(rivals, key=lambda name: solvers.exact[name] != solvers.exact[solver]):
            pair = group_of(data.cases, [rival, solver])
            if pair.instances and all({rival, solver} != set(other.solvers) for other in pairs):
                pairs.append(pair)
                break
    return pairs


def _draw_pair(layout: FigureLayout, axes: Axes, x: pd.DataFrame, y: pd.DataFrame, style: Style) -> None:
    both = x.finished & y.finished
    ends = marks.log_limits(
        min(x.seconds.min(), y.seconds.min()), max(x.seconds.max(), y.seconds.max()), least=3
    )
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    axes.grid()
    layout.heights[axes] = 19
    axes.plot(ends, ends, **GUIDE)
    points = style.keywords(markersize=2.6, markeredgewidth=0.4, alpha=0.75)
    marks.draw_points(axes, x.seconds[both], y.seconds[both], **points)
    marks.draw_points(axes, x.seconds[~both], y.seconds[~both], color="0.2", markersize=3.2, **UNFINISHED)
    for rows, draw_line in ((x, axes.axvline), (y, axes.axhline)):
        if not rows.finished.all():
            draw_line(rows.seconds[~rows.finished].max(), **LIMIT)


def _verdict(first: str, x: pd.DataFrame, second: str, y: pd.DataFrame) -> str:
    both = x.finished & y.finished
    wins = [(a.finished & (~b.finished | (a.seconds < b.seconds))).sum() for a, b in ((x, y), (y, x))]
    text = f"Of {counted(len(x), 'instance')}, {first} wins {wins[0]:,} and {second} {wins[1]:,}"
    for name, rows in ((first, x), (second, y)):
        if not rows.finished.all():
            text += f"; {name} has {unfinished_text(rows)}"
    if both.any():
        factor = np.exp(np.log(y.seconds[both] / x.seconds[both]).mean())
        text += (
            f"; over {'all of them' if both.all() else f'only the {both.sum():,} that both finished'}, "
            f"{second} takes {seconds_text(factor)} times as long (geometric mean)"
        )
    if x.exact.all() != y.exact.all():
        text += f"; only {first if x.exact.all() else second} proves its answers"
    return f"{text}."
