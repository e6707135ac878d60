"""The marks that several figures share: points, quartile bars and boxes, and their axes."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style, shade
from ftfvs.analysis.statistics.censored import Quartiles, quartiles
from ftfvs.instance import Floats

GRID_CELLS = 100  # points nearer than this share of their range cover each other
MOST_VECTOR_POINTS = 1500
MOST_GROUPS = 14
BINS = 7
ROW_HEIGHT = 1.4  # in units of the font size
FEWEST_ROWS = 4
BOX_WIDTH = 0.6
STRETCHED = "the vertical axis is stretched near 1"  # for a caption, after `set_ratio_axis`
MEDIAN = {"color": "0", "linewidth": 1.3}
BOLD_CROSS = {**UNFINISHED, "markeredgewidth": 1.4, "markersize": 5}
RATIO_TICKS = (
    *(1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5),
    *(digit * 10.0**power for power in range(9) for digit in (2, 3, 5, 10)),
)


def draw_points(axes: Axes, x: ArrayLike, y: ArrayLike, **keywords: Any) -> None:
    """Set the axes' scales first."""
    shown = visible_points(axes, x, y)
    axes.plot(*shown.T, **{**keywords, "linestyle": "none"}, rasterized=len(shown) > MOST_VECTOR_POINTS)


def visible_points(axes: Axes, x: ArrayLike, y: ArrayLike) -> Floats:
    """Without those that others would cover, to keep files small."""
    points = np.column_stack([x, y]).astype(np.float64)
    if not len(points):
        return points
    placed = axes.transScale.transform(points)
    span = np.ptp(placed, axis=0)
    cells = np.round((placed - placed.min(axis=0)) / np.where(span > 0, span, 1) * GRID_CELLS)
    return np.asarray(points[np.sort(np.unique(cells, axis=0, return_index=True)[1])])


def draw_instances(axes: Axes, x: pd.Series, y: pd.Series, style: Style, cut: ArrayLike = False) -> None:
    """Single cases, pale enough to stand behind their medians. `cut` marks lower bounds."""
    cut = np.broadcast_to(np.asarray(cut, dtype=np.bool_), len(x))
    pale = shade(style.colour, 0.55)
    draw_points(
        axes, x[~cut], y[~cut], color=pale, marker=style.marker, markersize=1.8, markeredgewidth=0, zorder=1
    )
    draw_points(axes, x[cut], y[cut], color=shade(style.colour, 0.25), markersize=3, zorder=1, **UNFINISHED)


def grouped_quartiles(x: pd.Series, y: pd.Series, cut: ArrayLike = False) -> dict[float, Quartiles]:
    """By value of x, or in bins of about equal count, placed at their median, where x has many values."""
    group = x if x.nunique() <= MOST_GROUPS else pd.qcut(x, BINS, duplicates="drop")
    members = pd.DataFrame({"x": x, "y": y, "cut": cut}).groupby(group, observed=True)
    return {float(rows.x.median()): quartiles(rows.y, rows.cut) for _, rows in members}


def draw_quartile_bars(axes: Axes, groups: dict[float, Quartiles], style: Style) -> None:
    """A median that is only a lower bound is a bold cross."""
    x, spreads = np.array(list(groups)), list(groups.values())
    medians = np.array([spread.median for spread in spreads])
    is_open = np.array([spread.median_open for spread in spreads])
    axes.vlines(x, [s.low for s in spreads], [s.high for s in spreads], style.colour, linewidth=0.9, zorder=2)
    axes.plot(x[~is_open], medians[~is_open], **style.keywords(linestyle="none", markersize=4.5), zorder=3)
    axes.plot(x[is_open], medians[is_open], color=style.colour, zorder=3, **BOLD_CROSS)


def line_keywords(style: Style) -> dict[str, Any]:
    """For seaborn, which would give the markers white edges."""
    return style.keywords(markeredgecolor=style.colour, markeredgewidth=0.7, legend=False)


def label_rows(
    layout: FigureLayout, axes: Axes, labels: Sequence[str], counts: Sequence[str], meaning: str
) -> None:
    """Row i stands at y = i from the top, with its name on the left and its count on the right."""
    places = range(len(labels))
    layout.fixed_y.add(axes)
    layout.heights[axes] = ROW_HEIGHT * (max(len(labels), FEWEST_ROWS) + 0.4)
    spare = max(FEWEST_ROWS - len(labels), 0) / 2 + 0.7
    axes.set_ylim(len(labels) - 1 + spare, -spare)
    axes.yaxis.remove_overlapping_locs = False
    axes.set_yticks(places, labels)
    axes.set_yticks(places, counts, minor=True)
    axes.tick_params(axis="y", which="both", length=0, pad=3)
    axes.tick_params(axis="y", which="minor", labelleft=False, labelright=True, labelcolor="0.3")
    axes.yaxis.set_label_position("right")
    axes.set_ylabel(meaning, color="0.3")
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")


def draw_boxes(axes: Axes, places: ArrayLike, values: ArrayLike, style: Style, **keywords: Any) -> None:
    """A box of quartiles for the values at each place, with whiskers over their whole range."""
    x, y = (places, values) if keywords.get("orient") == "x" else (values, places)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "vert: bool")  # seaborn 0.13 calls matplotlib 3.11 in an old way
        sns.boxplot(
            x=np.asarray(x),
            y=np.asarray(y),
            ax=axes,
            native_scale=True,
            whis=(0, 100),
            color=shade(style.colour, 0.45),
            saturation=1,
            linecolor="0.25",
            linewidth=0.5,
            medianprops=MEDIAN,
            **{"orient": "y", **keywords},
        )


def draw_box_rows(
    layout: FigureLayout, axes: Axes, rows: Sequence[pd.Series], style: Style, width: float = BOX_WIDTH
) -> None:
    """Row i stands at y = i."""
    values = pd.concat(rows, keys=range(len(rows))).dropna()
    draw_boxes(axes, values.index.get_level_values(0), values, style, width=width)
    add_box_legend(layout, shade(style.colour, 0.45))


def add_box_legend(layout: FigureLayout, colour: str) -> None:
    layout.add_legend_entry("median", marker="|", markersize=7, markeredgewidth=1.3, color="0", linewidth=0)
    layout.add_legend_entry("quartiles", Patch(facecolor=colour, edgecolor="0.25", linewidth=0.5))
    layout.add_legend_entry("range", color="0.25", linewidth=0.5)


def set_ratio_axis(layout: FigureLayout, axes: Axes, highest: float, spare: float = 0.03) -> Floats:
    """A vertical axis for ratios from 1, stretched near 1, so that 1.01 and 2 can both be read.

    `spare` is the share of the height that stays free above `highest`. Returns the values at 101
    evenly spaced heights, from the lower limit to the upper.
    """
    excess = max(highest - 1, 0.02)
    unit = max(excess / 40, 0.02)  # the axis is about linear below 1 + unit, and logarithmic above

    def height(ratio: ArrayLike) -> Floats:
        return np.asarray(np.arcsinh((np.asarray(ratio) - 1) / unit) / np.arcsinh(excess / unit))

    def ratio(height: ArrayLike) -> Floats:
        return np.asarray(1 + unit * np.sinh(np.asarray(height) * np.arcsinh(excess / unit)))

    levels = ratio(np.linspace(-0.04, 1 / (1 - spare), 101))
    axes.set_yscale("function", functions=(height, ratio))
    axes.set_ylim(levels[0], levels[-1])
    ticks = [1.0]
    for tick in RATIO_TICKS:
        if height(ticks[-1]) + 0.11 < height(tick) <= 1.02:
            ticks.append(tick)
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.grid(axis="y")
    layout.fixed_y.add(axes)
    return levels


def log_limits(low: float, high: float, share: float = 0.04, least: float = 1.1) -> tuple[float, float]:
    """Limits of a logarithmic axis that holds both values and spans a factor of `least` or more."""
    high = max(high, low * least)
    margin = (high / low) ** share
    return low / margin, high * margin
