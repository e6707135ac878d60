"""The five kinds of plot. Each function draws one series in one panel, with seaborn.

seaborn would drop a run with no answer and resample at random, so it gets our own averages and quartiles.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style, shade
from ftfvs.analysis.figures.plots.scales import NumberScale, Scale
from ftfvs.analysis.statistics.censored import quartiles

SPREAD = ["least", "lower_quartile", "median", "upper_quartile", "most"]
GROUP_WIDTH = 0.8
MOST_BANDS = 4  # more would hide each other, so the quartiles become bars
MOST_MARKERS = 15


@dataclass(frozen=True)
class Series:
    rows: pd.DataFrame  # of `Points.rows`, or of `summarise`
    style: Style
    index: int
    of: int  # the number of series
    scales: dict[str, Scale]
    measured: str  # the axis that the averages are on: y, or x for horizontal boxes and bars

    @property
    def grouped(self) -> str:
        return "x" if self.measured == "y" else "y"

    def height(self, column: str) -> pd.Series:
        return self.scales[self.measured].place(self.rows[column])

    def xy(self, places: pd.Series, heights: pd.Series) -> tuple[pd.Series, pd.Series]:
        return (places, heights) if self.measured == "y" else (heights, places)


def summarise(values: pd.Series, cut: pd.Series, average: str) -> dict[str, float]:
    """`open` says that the average could rise if the runs that were cut had finished."""
    spread = quartiles(values, cut)
    numbers = (values.min(), spread.low, spread.median, spread.high, values.max())
    mean = average == "mean"
    return {
        **dict(zip(SPREAD, numbers, strict=True)),
        "average": values.mean() if mean else spread.median,
        "open": cut.any() if mean else spread.median_open or np.isinf(spread.median),
        "highest_cut": values[cut].max(),
    }


def draw_scatter(axes: Axes, series: Series) -> None:
    rows, style = series.rows, series.style
    x, y = (series.scales[key].place(rows[key]) for key in "xy")
    cut = rows.x_cut | rows.y_cut
    for key, scale in series.scales.items():
        if not isinstance(scale, NumberScale):
            x, y = (x + _dodge(series), y) if key == "x" else (x, y + _dodge(series))
    shown = marks.visible_points(axes, x[~cut], y[~cut])
    if len(shown):
        face = "none" if style.fill == "none" else style.colour
        keywords = {"marker": style.marker, "facecolor": face, "edgecolor": style.colour, "linewidth": 0.6}
        many = len(shown) > marks.MOST_VECTOR_POINTS
        sns.scatterplot(x=shown[:, 0], y=shown[:, 1], s=12, alpha=0.8, rasterized=many, ax=axes, **keywords)
    marks.draw_points(axes, x[cut], y[cut], color=style.colour, markersize=3.5, **UNFINISHED)


def draw_line(axes: Axes, series: Series) -> None:
    rows, style = series.rows, series.style
    x, y = series.scales["x"].place(rows.x), series.height("average")
    whole = np.flatnonzero(~rows.open)
    marked = whole[:: -(-len(whole) // MOST_MARKERS) or 1].tolist()
    sns.lineplot(
        x=x, y=y, estimator=None, sort=False, markevery=marked, ax=axes, **marks.line_keywords(style)
    )
    spread = x, series.height("lower_quartile"), series.height("upper_quartile")
    if series.of <= MOST_BANDS and len(rows) > 1:
        axes.fill_between(*spread, color=style.colour, alpha=0.15, linewidth=0)
    else:
        axes.vlines(*spread, style.colour, linewidth=0.6)
    _draw_crosses(axes, series, x, style.colour)


def draw_box(axes: Axes, series: Series) -> None:
    places = series.scales[series.grouped].place(series.rows[series.grouped]) + _dodge(series)
    # The quartiles of these five numbers are the numbers themselves.
    heights = np.concatenate([series.height(column) for column in SPREAD])
    width = 0.85 * GROUP_WIDTH / series.of / _least_step(places)
    marks.draw_boxes(
        axes, np.tile(places, len(SPREAD)), heights, series.style, orient=series.grouped, width=width
    )
    _draw_markers(axes, series, places, "median")
    _draw_crosses(axes, series, places, "0.1")


def draw_bar(axes: Axes, series: Series) -> None:
    places = series.scales[series.grouped].place(series.rows[series.grouped]) + _dodge(series)
    x, y = series.xy(places, series.height("average"))
    keywords = {"color": shade(series.style.colour, 0.45), "saturation": 1, "errorbar": None}
    width = 0.9 * GROUP_WIDTH / series.of / _least_step(places)
    sns.barplot(x=x, y=y, orient=series.grouped, native_scale=True, width=width, ax=axes, **keywords)
    draw_lines = axes.vlines if series.measured == "y" else axes.hlines
    draw_lines(
        places, series.height("lower_quartile"), series.height("upper_quartile"), "0.25", linewidth=0.6
    )
    _draw_markers(axes, series, places, "average")
    _draw_crosses(axes, series, places, "0.1")


def draw_ecdf(axes: Axes, series: Series) -> None:
    """A value that a timeout affects lies beyond the axis, so the curve stops short of 100%."""
    scale, rows = series.scales["x"], series.rows
    assert isinstance(scale, NumberScale)
    beyond = scale.ceiling * 2 if scale.log else 2 * scale.ceiling - scale.limits[0]
    values = scale.place(rows.x).mask(rows.x_cut, beyond)
    sns.ecdfplot(x=values, stat="percent", ax=axes, **series.style.keywords(marker="none"))
    finished = np.sort(values[~rows.x_cut])
    if len(finished):
        marked = finished[((np.arange(4) + (series.index + 0.5) / series.of) / 4 * len(finished)).astype(int)]
        shares = 100 * np.searchsorted(finished, marked, side="right") / len(values)
        axes.plot(marked, shares, **series.style.keywords(linestyle="none"), zorder=3)
    if not rows.x_cut.any():
        axes.plot([finished[-1], beyond], [100, 100], **series.style.keywords(marker="none"))


def _dodge(series: Series) -> float:
    return (series.index - (series.of - 1) / 2) * GROUP_WIDTH / series.of


def _least_step(places: pd.Series) -> float:
    """seaborn measures widths in this unit."""
    return float(np.diff(np.sort(places)).min()) if len(places) > 1 else 1


def _draw_markers(axes: Axes, series: Series, places: pd.Series, column: str) -> None:
    """They tell boxes or bars apart in grey."""
    whole = ~series.rows.open & (series.of > 1)
    keywords = series.style.keywords(linestyle="none", markersize=3)
    axes.plot(*series.xy(places[whole], series.height(column)[whole]), **keywords, zorder=3)


def _draw_crosses(axes: Axes, series: Series, places: pd.Series, colour: str) -> None:
    """A small one for the highest value that a timeout affects, and a bold one for an open average."""
    rows = series.rows
    small = rows.highest_cut.notna() & ~(rows.open & (rows.highest_cut == rows.average))
    crosses = series.xy(places[small], series.height("highest_cut")[small])
    axes.plot(*crosses, color=colour, markersize=3, zorder=4, **UNFINISHED)
    bold = series.xy(places[rows.open], series.height("average")[rows.open])
    axes.plot(*bold, color=colour, zorder=4, **marks.BOLD_CROSS)


KINDS = {"line": draw_line, "scatter": draw_scatter, "box": draw_box, "bar": draw_bar, "ecdf": draw_ecdf}
