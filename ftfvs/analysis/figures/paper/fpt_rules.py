"""How much each of the paper's reduction rules removes."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import Style, shade
from ftfvs.analysis.figures.plot_data import PlotData, family_rows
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
        every = every.assign(**{name: data.counter(every, name) for name in COUNTERS})
        if _counted_cases(every).size:
            views.append((every, style, draw))
    if not views:
        raise NoData("no run of fpt or kernel reported its reduction rules")
    layout = FigureLayout(data.settings, len(views), narrowest=27)
    findings = [
        draw(layout, axes, _counted_cases(every), style)
        for axes, (every, style, draw) in zip(layout.panels, views, strict=True)
    ]
    table = pd.concat([every for every, _, _ in views])
    shown = _counted_cases(table)
    uncounted = table.instance.drop(shown.index).nunique()
    caption = captions.compose(
        "What the paper's reduction rules do",
        "; ".join(findings),
        captions.timeouts_text(data, shown, "counted up to where they stopped"),
        captions.left_out_text(uncounted, "with nothing counted"),
    )
    return layout.finish(caption, table[["family", "instance", "solver", "status", "vertices", *COUNTERS]])


def _counted_cases(cases: pd.DataFrame) -> pd.DataFrame:
    return cases[cases.removed_3.notna() & (cases.vertices > 0) & (cases.nodes != 0)]


def _draw_before_search(layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style) -> str:
    shares = {f"share_{rule}": 100 * cases[f"removed_{rule}"] / cases.vertices for rule in REMOVING}
    cases = cases.assign(**shares, removed=sum(shares.values()))
    means = cases.groupby("family").removed.transform("mean")
    rows = family_rows(cases.loc[means.sort_values(ascending=False, kind="stable").index])
    places = range(len(rows))
    stacked = pd.concat(rows.values(), keys=places)[list(shares)].cumsum(axis="columns")
    for rule, amount in REMOVING.items():  # each bar stands behind the shorter one before it
        colour, ends = shade(style.colour, amount), stacked[f"share_{rule}"].droplevel(1)
        bars = {"color": colour, "saturation": 1, "width": 0.72, "zorder": 1 + 1 / rule}
        sns.barplot(x=ends.to_numpy(), y=ends.index, orient="y", errorbar=None, ax=axes, **bars)
        layout.add_legend_entry(f"mean by rule {rule}", Patch(color=colour))
    least, most = ([pick(row.removed) for row in rows.values()] for pick in (min, max))
    axes.hlines(places, least, most, color="0.25", linewidth=0.5)
    axes.plot(least + most, [*places, *places], "|", color="0.25", markersize=3, clip_on=False)
    layout.add_legend_entry("range", color="0.25", linewidth=0.5)
    counts = [str(len(row)) for row in rows.values()]
    marks.label_rows(layout, axes, list(layout.fit_names(list(rows), 0.33).values()), counts, "instances")
    axes.set(xlim=(0, max(100, *most)), title="Before any search", xlabel="vertices removed (%)")
    return (
        f"before any search (the solver kernel) they remove {cases.removed.mean():.1f}% of the vertices, on "
        f"average over {counted(len(cases), 'instance')}"
    )


def _draw_during_search(layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style) -> str:
    rates = {rule: cases[f"rule_{rule}"].fillna(0) / cases.nodes for rule in RULES}
    fired = [rate[rate > 0] for rate in rates.values()]
    marks.draw_box_rows(layout, axes, fired, style)
    axes.set_xscale("log")
    labels = [f"{rule}: {meaning}" for rule, meaning in RULES.items()]
    marks.label_rows(layout, axes, labels, [f"{len(rate)}/{len(cases)}" for rate in fired], "fired / all")
    every_rate = pd.concat([*fired, pd.Series([1.0])])
    axes.set_xlim(*marks.log_limits(every_rate.min(), every_rate.max(), least=2))
    axes.set(title="During the search of fpt", xlabel="firings per search node, where the rule fired")
    removed = {rule: cases[f"removed_{rule}"].sum() / cases.nodes.sum() for rule in REMOVING}
    rule = max(removed, key=removed.__getitem__)
    return f"in the search of fpt, rule {rule} removes the most, {removed[rule]:.3g} vertices for each node"
