"""The marks that several figures share: clouds of points, quartile bars and rows of boxes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style, shade
from ftfvs.analysis.statistics.censored import Quartiles, quartiles

GRID_CELLS = 100  # points nearer than this share of their range cover each other
MOST_VECTOR_POINTS = 1500
MOST_GROUPS = 14
BINS = 7
ROW_HEIGHT = 1.4  # in units of the font size
FEWEST_ROWS = 4
BOX_POINTS = 7


def draw_points(axes: Axes, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
    """Leaves out points that others would cover, to keep files small. Set the axes' scales first."""
    points = np.column_stack([x, y]).astype(np.float64)
    if not len(points):
        return
    placed = axes.transScale.transform(points)
    span = np.ptp(placed, axis=0)
    cells = np.round((placed - placed.min(axis=0)) / np.where(span > 0, span, 1) * GRID_CELLS)
    shown = points[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    axes.plot(*shown.T, **{**style, "linestyle": "none"}, rasterized=len(shown) > MOST_VECTOR_POINTS)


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


def draw_quartile_bars(axes: Axes, groups: dict[float, Quartiles], style: Style, *, joined: bool) -> None:
    """A median that is only a lower bound is a bold cross."""
    x, spreads = np.array(list(groups)), list(groups.values())
    medians = np.array([spread.median for spread in spreads])
    is_open = np.array([spread.median_open for spread in spreads])
    axes.vlines(x, [s.low for s in spreads], [s.high for s in spreads], style.colour, linewidth=0.9, zorder=2)
    if joined:
        axes.plot(x, medians, **style.keywords(marker="none"))
    axes.plot(x[~is_open], medians[~is_open], **style.keywords(linestyle="none", markersize=4.5), zorder=3)
    bold = {**UNFINISHED, "markeredgewidth": 1.4, "markersize": 5}
    axes.plot(x[is_open], medians[is_open], color=style.colour, zorder=3, **bold)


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


def draw_boxes(axes: Axes, rows: dict[int, pd.Series], style: Style) -> None:
    """For the values of each row: their range, their quartiles and their median."""
    rows = {place: values for place, values in rows.items() if len(values)}
    spreads = {place: quartiles(values) for place, values in rows.items()}
    ends = [values.min() for values in rows.values()], [values.max() for values in rows.values()]
    axes.hlines(list(rows), *ends, color="0.3", linewidth=0.6, zorder=1.5)
    axes.plot(ends[0] + ends[1], [*rows, *rows], "|", color="0.3", markersize=3, markeredgewidth=0.6)
    lows, highs = [s.low for s in spreads.values()], [s.high for s in spreads.values()]
    axes.hlines(list(rows), lows, highs, color=shade(style.colour, 0.5), linewidth=BOX_POINTS, zorder=1.8)
    axes.plot([spread.median for spread in spreads.values()], list(rows), **median_style(style), zorder=3)


def median_style(style: Style) -> dict[str, Any]:
    return style.keywords(
        linestyle="none", markeredgecolor="0.1", markeredgewidth=0.5, markerfacecolor=style.colour
    )


def add_box_legend(layout: FigureLayout, style: Style) -> None:
    layout.add_legend_entry("median", **median_style(style))
    layout.add_legend_entry(
        "quartiles", color=shade(style.colour, 0.5), linewidth=BOX_POINTS, solid_capstyle="butt"
    )
    layout.add_legend_entry("range", color="0.3", linewidth=0.6)


def log_limits(low: float, high: float, share: float = 0.04, least: float = 1.1) -> tuple[float, float]:
    """Limits of a logarithmic axis that holds both values and spans a factor of `least` or more."""
    high = max(high, low * least)
    margin = (high / low) ** share
    return low / margin, high * margin
