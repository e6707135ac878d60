"""How much does each of the paper's reduction rules remove? A view of the question of tractability."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import Style, shade
from ftfvs.analysis.figures.plot_data import PlotData, family_rows, reported, unfinished_text
from ftfvs.notation import counted

RULES = {1: "decided", 2: "double edge", 3: "on no cycle", 4: "degree 2", 5: "leaf outside S"}
REMOVING = {3: -0.3, 4: 0.2, 5: 0.65}  # each with its shade
COUNTERS = ["nodes", *(f"rule_{rule}" for rule in RULES), *(f"removed_{rule}" for rule in REMOVING)]


def draw_rules(data: PlotData) -> CaptionedFigure:
    views = []
    for algorithm, draw in (("kernel", _draw_before_search), ("fpt", _draw_during_search)):
        try:
            every, style = data.once_each(algorithm)
        except NoData:
            continue
        every = every.assign(**{name: reported(every, "counters", name) for name in COUNTERS})
        if _counted_cases(every).size:
            views.append((every, style, draw))
    if not views:
        raise NoData("no run of fpt or kernel reported its reduction rules")
    layout = FigureLayout(data.settings, len(views), narrowest=27)
    sentences = ["What the paper's reduction rules remove."]
    for axes, (every, style, draw) in zip(layout.panels, views, strict=True):
        cases = _counted_cases(every)
        sentences.append(draw(layout, axes, cases, style))
        if not cases.finished.all():
            sentences.append(f"This includes {unfinished_text(cases)}, counted up to where they stopped.")
        if len(cases) < len(every):
            sentences.append(f"Left out: {counted(len(every) - len(cases), 'run')} with nothing counted.")
    table = pd.concat([every for every, _, _ in views])
    return layout.finish(
        " ".join(sentences), table[["family", "instance", "solver", "status", "vertices", *COUNTERS]]
    )


def _counted_cases(cases: pd.DataFrame) -> pd.DataFrame:
    return cases[cases.removed_3.notna() & (cases.vertices > 0) & (cases.nodes != 0)]


def _draw_before_search(layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style) -> str:
    shares = {f"share_{rule}": 100 * cases[f"removed_{rule}"] / cases.vertices for rule in REMOVING}
    cases = cases.assign(**shares, removed=sum(shares.values()))
    means = cases.groupby("family").removed.transform("mean")
    rows = family_rows(cases.loc[means.sort_values(ascending=False, kind="stable").index])
    places, left = range(len(rows)), np.zeros(len(rows))
    for rule, amount in REMOVING.items():
        widths = [row[f"share_{rule}"].mean() for row in rows.values()]
        axes.barh(places, widths, 0.72, left=left, color=shade(style.colour, amount))
        layout.add_legend_entry(f"rule {rule}", Patch(color=shade(style.colour, amount)))
        left = left + widths
    least, most = ([pick(row.removed) for row in rows.values()] for pick in (min, max))
    axes.hlines(places, least, most, color="0.15", linewidth=0.6)
    axes.plot(least + most, [*places, *places], "|", color="0.15", markersize=3, clip_on=False)
    layout.add_legend_entry("range", color="0.15", linewidth=0.6)
    counts = [str(len(row)) for row in rows.values()]
    marks.label_rows(layout, axes, list(layout.fit_names(list(rows), 0.33).values()), counts, "instances")
    axes.set(xlim=(0, max(100, *most)), title="Before any search", xlabel="vertices removed (%)")
    each = ", ".join(f"{cases[f'share_{rule}'].mean():.1f}% by rule {rule}" for rule in REMOVING)
    return (
        "Before any search (the solver kernel): each family's mean share of the vertices by rule, with the "
        f"range of the total. Over {counted(len(cases), 'instance')} the means are {each}."
    )


def _draw_during_search(layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style) -> str:
    rates = {rule: cases[f"rule_{rule}"].fillna(0) / cases.nodes for rule in RULES}
    fired = [rate[rate > 0] for rate in rates.values()]
    axes.set_xscale("log")
    marks.draw_boxes(axes, dict(enumerate(fired)), style)
    labels = [f"{rule}: {meaning}" for rule, meaning in RULES.items()]
    marks.label_rows(layout, axes, labels, [f"{len(rate)}/{len(cases)}" for rate in fired], "fired / all")
    every_rate = pd.concat([*fired, pd.Series([1.0])])
    axes.set_xlim(*marks.log_limits(every_rate.min(), every_rate.max(), least=2))
    axes.set(title="During the search of fpt", xlabel="firings per search node")
    marks.add_box_legend(layout, style)
    each = ", ".join(
        f"{cases[f'removed_{rule}'].sum() / cases.nodes.sum():.3g} by rule {rule}" for rule in REMOVING
    )
    return (
        "During the search of fpt: firings of each rule for each search node, over only the instances on "
        f"which that rule fired. Over all {counted(len(cases), 'instance')}, the vertices removed for each "
        f"node are {each}; rules 1 and 2 remove none."
    )
