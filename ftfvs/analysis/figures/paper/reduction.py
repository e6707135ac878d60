"""The reduction from vertex cover: OPT(H) = VC(G) + 2."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE, UNFINISHED
from ftfvs.analysis.figures.plot_data import PlotData, reported
from ftfvs.analysis.guarantees import REDUCTION_OFFSET
from ftfvs.notation import counted

LARGEST_DISC = 8  # points across
EQUAL: dict[str, Any] = {"marker": "o", "facecolor": "0.75", "edgecolor": "0.15", "linewidth": 0.5}
UNEQUAL: dict[str, Any] = {"marker": "X", "facecolor": "#CC3311", "edgecolor": "black", "linewidth": 0.5}


def draw_reduction(data: PlotData) -> CaptionedFigure:
    graphs = _reduced_graphs(data.runs)
    proved, unproved = graphs.dropna(subset="optimum"), graphs[graphs.optimum.isna()]
    if proved.empty:
        raise NoData("no solver proved the optimum of a reduced graph whose vertex cover is known")
    agrees = proved.optimum == proved.cover_plus_2
    layout = FigureLayout(data.settings)
    (axes,) = layout.panels
    layout.heights[axes] = 18
    layout.whole_x.add(axes)
    values = graphs[["cover_plus_2", "optimum", "lower_bound", "best"]].stack()
    margin = max(0.05 * (values.max() - values.min()), 1)
    ends = (values.min() - margin, values.max() + margin)
    axes.plot(ends, ends, **GUIDE, zorder=1)
    axes.set(xlim=ends, ylim=ends, xlabel=f"VC($G$) + {REDUCTION_OFFSET}", ylabel="OPT($H$)")
    axes.grid()
    most = proved.value_counts(["cover_plus_2", "optimum"]).max()
    for label, rows, style in (("equal", proved[agrees], EQUAL), ("not equal", proved[~agrees], UNEQUAL)):
        if len(rows):
            counts = rows.groupby(["cover_plus_2", "optimum"]).size()
            areas = np.maximum(LARGEST_DISC**2 * counts / max(most, 4), 5) if style is EQUAL else 40
            x, y = zip(*counts.index, strict=True)
            layout.add_legend_entry(
                f"{label} on {counted(len(rows), 'instance')}", axes.scatter(x, y, areas, zorder=3, **style)
            )
    caption = captions.compose(
        f"The optimum of the reduced graph H against {REDUCTION_OFFSET} plus the least vertex cover of G, "
        f"which is computed independently; a disc's area shows its number of instances, up to {most:,}",
        f"they are equal on {agrees.sum():,} of the {counted(len(proved), 'instance')} with a proved optimum"
        + ("" if agrees.all() else f", and the first that differs is {proved[~agrees].instance.iloc[0]}"),
        _draw_unproved(layout, axes, unproved, ends) if len(unproved) else "",
    )
    return layout.finish(caption, graphs)


def _reduced_graphs(runs: pd.DataFrame) -> pd.DataFrame:
    """Where proofs disagree, the one furthest from the identity stands for the instance."""
    covers, lightest = reported(runs, "facts", "vertex_cover"), runs.groupby("key").weight.transform("min")
    runs = runs.assign(cover_plus_2=covers + REDUCTION_OFFSET, best=lightest)
    runs = runs[runs.cover_plus_2.notna() & (runs.faults == 1) & ~runs.weighted]
    if runs.empty:
        raise NoData("no family is a vertex cover reduction with unit weights, d = 1 and a known cover")
    runs = runs.assign(
        optimum=runs.weight.where(runs.exact & runs.status.isin(["optimal", "refuted"])),
        lower_bound=runs.optimum.fillna(runs.best_lower_bound),
    )
    order = (runs.optimum - runs.cover_plus_2).abs().sort_values(ascending=False, kind="stable").index
    graphs = runs.loc[order].drop_duplicates("instance").sort_index()
    return graphs[
        ["family", "instance", "vertices", "edges", "cover_plus_2", "optimum", "lower_bound", "best"]
    ]


def _draw_unproved(layout: FigureLayout, axes: Axes, rows: pd.DataFrame, ends: tuple[float, float]) -> str:
    shown = rows[["cover_plus_2", "lower_bound", "best"]].drop_duplicates()
    low, high = shown.lower_bound.fillna(ends[0]), shown.best.fillna(ends[1])
    axes.vlines(shown.cover_plus_2, low, high, color="0.45", linewidth=0.6, zorder=2)
    axes.plot(shown.cover_plus_2, high, color="black", markersize=3.5, zorder=4, clip_on=False, **UNFINISHED)
    layout.add_legend_entry(f"not proved on {len(rows):,}", color="black", **UNFINISHED)
    inside = ~((rows.lower_bound > rows.cover_plus_2) | (rows.best < rows.cover_plus_2))
    return (
        f"on {len(rows):,} more, with no proof, a line runs from the best solution down to the best lower "
        f"bound, and {inside.sum():,} of these lines meet the diagonal"
    )
