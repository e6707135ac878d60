"""The approximation's ratio on graphs of any size, as an interval where no optimum is proved."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import Style, shade
from ftfvs.analysis.figures.paper.approx_ratio import RATIO_LABEL
from ftfvs.analysis.figures.plot_data import UNRELATED_GRAPHS, PlotData
from ftfvs.notation import counted

MOST_FAMILIES = 4
COLUMNS = [
    *("family", "instance", "weighted", "vertices", "edges", "status", "weight", "optimum"),
    *("ratio_low", "ratio_high", "worst_ratio_high"),
]


def draw_ratio_by_n(data: PlotData) -> CaptionedFigure:
    every, style = data.once_each("approx")
    cases = every.dropna(subset=["ratio_low", "ratio_high"])
    by_family = cases.groupby("family", sort=False)
    reach = by_family.vertices.max() / by_family.vertices.min().clip(lower=1)
    unproved = (reach > 1) & (by_family.optimum.count() < by_family.size())
    # A family that is all proved belongs here too, if it ranges about as far as those that are not.
    families = list(reach[unproved | (2 * reach >= reach[unproved].max())].nlargest(MOST_FAMILIES).index)
    if not families:
        raise NoData("approx ran on no family of two sizes or more in which an optimum is left unproved")
    shown = cases[cases.family.isin(families)]
    layout = FigureLayout(data.settings, len(families))
    labels = layout.fit_names(families, 0.6)
    for axes, (family, rows) in zip(layout.panels, shown.groupby("family", sort=False), strict=True):
        axes.set(xscale="log", xlim=marks.log_limits(shown.vertices.min(), shown.vertices.max()))
        marks.set_ratio_axis(layout, axes, shown.ratio_high.max())
        axes.set(title=labels[family], xlabel="vertices $n$", ylabel=RATIO_LABEL)
        layout.whole_x.add(axes)
        layout.heights[axes] = 12
        _draw_intervals(layout, axes, rows, style)
    largest = shown[shown.vertices >= shown.vertices.max() / 2]
    caption = captions.compose(
        "The ratio of approx at d = 1 against the size of the graph; where no optimum is proved, it lies "
        "between its weight over the lightest solution found and its weight over the best lower bound",
        f"it is at most {_round_up(shown.worst_ratio_high)} on all {counted(len(shown), 'instance')}, "
        f"and between {_round_down(largest.ratio_low)} and {_round_up(largest.ratio_high)} on "
        f"those of {largest.vertices.min():,} vertices or more",
        marks.STRETCHED,
        captions.left_out_text(len(every) - len(shown), "of other families or with no interval"),
    )
    return layout.finish(caption, every[COLUMNS].assign(drawn=every.index.isin(shown.index)))


def _round_up(ratios: pd.Series) -> str:
    """The highest, rounded outwards so that it is still a bound."""
    return f"{math.ceil(round(1000 * ratios.max(), 6)) / 1000:.3f}"


def _round_down(ratios: pd.Series) -> str:
    return f"{math.floor(round(1000 * ratios.min(), 6)) / 1000:.3f}"


def _draw_intervals(layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style) -> None:
    proved, unproved = cases[cases.optimum.notna()], cases[cases.optimum.isna()]
    marks.draw_points(axes, proved.vertices, proved.ratio_low, **style.keywords(markersize=3.5), zorder=3)
    layout.add_legend_entry("optimum proved", **style.keywords(linestyle="none"))
    dark = shade(style.colour, -0.45)
    axes.vlines(unproved.vertices, unproved.ratio_low, unproved.ratio_high, dark, linewidth=0.9)
    for end, marker, meaning in ("ratio_low", "^", "at least"), ("ratio_high", "v", "at most"):
        keywords = Style(dark, marker).keywords(markersize=3, linestyle="none")
        marks.draw_points(axes, unproved.vertices, unproved[end], **keywords)
        layout.add_legend_entry(meaning, **keywords)
    if not cases.generator.isin(UNRELATED_GRAPHS).any():
        medians, pale = (
            cases.groupby("vertices")[["ratio_low", "ratio_high"]].median(),
            shade(style.colour, 0.7),
        )
        axes.fill_between(
            medians.index,
            medians.ratio_low,
            medians.ratio_high,
            facecolor=pale,
            edgecolor=style.colour,
            linewidth=0.7,
        )
        layout.add_legend_entry("between the medians of both ends", Patch(color=pale))
