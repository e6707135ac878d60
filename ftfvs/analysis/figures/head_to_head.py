"""Which solver should I use? Two at a time, instance by instance."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import Drawn, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE, LIMIT, UNFINISHED, Style
from ftfvs.analysis.figures.plot_data import PlotData, unfinished_text
from ftfvs.analysis.figures.solver_choice import COLUMNS, panel_data
from ftfvs.analysis.figures.solver_groups import SolverGroup, contest
from ftfvs.notation import counted, seconds_text

BASELINES = ("ilp-plain", "fpt")
USUAL_DUELS = 2
MOST_DUELS = 6


def duels(study: PlotData) -> Drawn:
    pairs = _pairings(study)
    if not pairs:
        raise NoData("no two solvers ran on one instance")
    sheet = FigureLayout(study.page, len(pairs))
    data = panel_data(pairs)
    labels = sheet.names(list(data.solver.unique()))
    sentences = [
        "Time against time; each point is an instance, and above the diagonal the horizontal solver wins."
    ]
    for axes, duel in zip(sheet.panels, pairs, strict=True):
        (first, x), (second, y) = (
            (name, rows.set_index("instance")) for name, rows in duel.by_solver().items()
        )
        y = y.loc[x.index]
        _draw_duel(sheet, axes, x, y, study.looks[second])
        axes.set(xlabel=f"{labels[first]}, seconds", ylabel=f"{labels[second]}, seconds")
        axes.set_title(counted(len(x), "instance"))
        sheet.key(labels[second], **study.looks[second].style(linestyle="none"))
        sentences.append(_verdict(first, x, second, y))
    if not data.finished.all():
        sheet.key("one or both did not finish", color="0.2", **UNFINISHED)
        sentences.append("A cross puts a run that did not finish at its time limit.")
    sheet.key("equal times", **GUIDE)
    return sheet.finish(" ".join(sentences), data[[*COLUMNS, "weight"]])


def _pairings(study: PlotData) -> list[SolverGroup]:
    """Each of the user's solvers, and enough of ours, against the strongest solver of its kind."""
    cases = study.cases.assign(own=study.cases.algorithm.isna())
    solvers = cases.groupby("solver").agg({"exact": "all", "own": "all", "finished": "sum"})
    order = [solver for solver in study.looks if solver in solvers.index]
    ranked = sorted(order, key=lambda name: (not solvers.exact[name], name != "ilp", -solvers.finished[name]))
    own = [solver for solver in order if solvers.own[solver]]
    ours = [
        solver for solver in dict.fromkeys([*BASELINES, *ranked]) if solver in ranked and solver not in own
    ]
    pairs: list[SolverGroup] = []
    for solver in own + ours:
        if len(pairs) >= (MOST_DUELS if solver in own else USUAL_DUELS):
            continue
        stronger = ranked[: ranked.index(solver)]
        rivals = [rival for rival in ranked if rival in stronger or (solver in own and rival in ours)]
        for rival in sorted(rivals, key=lambda name: solvers.exact[name] != solvers.exact[solver]):
            duel = contest(study.cases, [rival, solver])
            if duel.instances and all({rival, solver} != set(other.solvers) for other in pairs):
                pairs.append(duel)
                break
    return pairs


def _draw_duel(sheet: FigureLayout, axes: Axes, x: pd.DataFrame, y: pd.DataFrame, look: Style) -> None:
    both = x.finished & y.finished
    ends = marks.padded(min(x.seconds.min(), y.seconds.min()), max(x.seconds.max(), y.seconds.max()), least=3)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    axes.grid()
    sheet.heights[axes] = 19
    axes.plot(ends, ends, **GUIDE)
    style = look.style(markersize=2.6, markeredgewidth=0.4, alpha=0.75)
    marks.dots(axes, x.seconds[both], y.seconds[both], **style)
    marks.dots(axes, x.seconds[~both], y.seconds[~both], color="0.2", markersize=3.2, **UNFINISHED)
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
