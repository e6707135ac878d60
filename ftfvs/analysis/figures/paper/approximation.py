"""How near is the approximation to its bounds?"""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE, Style, shade
from ftfvs.analysis.figures.plot_data import PlotData, family_rows, reported
from ftfvs.analysis.guarantees import PAPER_WEIGHTED_FACTOR, UNWEIGHTED_FACTOR, WEIGHTED_FACTOR
from ftfvs.analysis.statistics.censored import quartiles
from ftfvs.notation import counted, ratio_text

QUESTION = "How near is the approximation to its bounds?"
RATIO_LABEL = "weight of approx / optimum"
KINDS = {False: "unweighted", True: "weighted"}
BOUNDS = {
    False: (UNWEIGHTED_FACTOR, f"{UNWEIGHTED_FACTOR}"),
    True: (WEIGHTED_FACTOR, f"{WEIGHTED_FACTOR} ({PAPER_WEIGHTED_FACTOR} in the paper)"),
}
ENOUGH_FOR_A_TREND = 50
COLUMNS = ["family", "instance", "weighted", "vertices", "edges", "status", "weight", "optimum", "ratio"]
WORST: dict[str, Any] = {
    "marker": "o",
    "linestyle": "none",
    "color": "black",
    "markerfacecolor": "none",
    "markersize": 7,
}

OFF_SCALE: dict[str, Any] = {
    "marker": r"$\uparrow$",
    "linestyle": "none",
    "color": "0.2",
    "markeredgewidth": 0.2,
}


def _with_ratios(data: PlotData) -> tuple[pd.DataFrame, Style]:
    cases, style = data.once_each("approx")
    if cases.ratio.isna().all():
        raise NoData("no instance that approx answered has a proved optimum; add an exact solver such as ilp")
    return cases, style


def _coverage(cases: pd.DataFrame) -> str:
    measured, unanswered = cases.ratio.count(), cases.weight.isna().sum()
    if measured == len(cases):
        return f"The optimum is proved on all of the {counted(measured, 'instance')}."
    return f"Ratios are over only the {measured:,} of {len(cases):,} instances with a proved optimum" + (
        f" and an answer ({unanswered:,} without one)." if unanswered else "."
    )


def draw_ratio_by_family(data: PlotData) -> CaptionedFigure:
    cases, style = _with_ratios(data)
    kinds = {kind: rows for kind, rows in cases.groupby("weighted") if rows.ratio.count()}
    layout = FigureLayout(data.settings, len(kinds), narrowest=27)
    findings = []
    for axes, (weighted, rows) in zip(layout.panels, kinds.items(), strict=True):
        worst = _draw_families(layout, axes, rows, style, weighted)
        findings.append(
            f"{KINDS[weighted].capitalize()} ({counted(rows.ratio.count(), 'instance')}): median "
            f"{ratio_text(rows.ratio.median())}, worst {ratio_text(worst.ratio)} on {worst.instance}, "
            f"against the bound {BOUNDS[weighted][1]}."
        )
    marks.add_box_legend(layout, style)
    layout.add_legend_entry("worst case", **WORST)
    layout.add_legend_entry(
        "bound " + ", with weights ".join(BOUNDS[weighted][1] for weighted in kinds), **GUIDE
    )
    opening = "The weight of approx over the optimum at d = 1, by family, on a logarithmic axis."
    return layout.finish(" ".join([opening, *findings, _coverage(cases)]), cases[COLUMNS])


def _draw_families(
    layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style, weighted: bool
) -> pd.Series:
    """The family of the worst case comes first; returns that case."""
    ranked = cases.sort_values("ratio", ascending=False, kind="stable")
    rows, worst = family_rows(ranked), ranked.iloc[0]
    bound = BOUNDS[weighted][0]
    axes.set_xscale("log")
    marks.draw_boxes(axes, {place: row.ratio.dropna() for place, row in enumerate(rows.values())}, style)
    axes.plot(worst.ratio, 0, **WORST, zorder=4, clip_on=False)
    axes.axvline(bound, **GUIDE)
    counts = [f"{row.ratio.count()}/{len(row)}" for row in rows.values()]
    marks.label_rows(layout, axes, list(layout.fit_names(list(rows), 0.33).values()), counts, "proved / all")
    axes.set_xlim(*marks.log_limits(1, max(bound, worst.ratio)))
    axes.set_xlabel(RATIO_LABEL)
    axes.set_title(f"{KINDS[weighted].capitalize()}, worst {worst.ratio:.2f}")
    return worst


def draw_ratio_trends(data: PlotData) -> CaptionedFigure:
    every, style = _with_ratios(data)
    source, every = _one_generator(every)
    every = every.assign(mean_degree=2 * every.edges / every.vertices)
    cases = every[every.ratio.notna() & (every.edges > 0)]
    views = {"mean_degree": ("Against density", "mean degree"), "vertices": ("Against size", "vertices")}
    views = {column: view for column, view in views.items() if cases[column].nunique() > 1}
    if not views:
        raise NoData("the instances with a ratio all have one size and one density")
    layout = FigureLayout(data.settings, len(views))
    findings, top = [], _ceiling(cases, list(views))
    above, kinds = cases[cases.ratio > top], cases.weighted.unique()
    for axes, (column, (title, label)) in zip(layout.panels, views.items(), strict=True):
        axes.set(
            xscale="log", ylim=(1 - 0.04 * (top - 1), top), title=title, xlabel=label, ylabel=RATIO_LABEL
        )
        axes.grid(axis="y")
        for weighted, rows in cases.groupby("weighted"):
            series, groups = style.variant(int(weighted)), marks.grouped_quartiles(rows[column], rows.ratio)
            # The two series tend to share their sizes, so they step aside for each other.
            aside = (cases[column].max() / cases[column].min()) ** (0.02 * (weighted - kinds.mean()))
            inside = rows[rows.ratio <= top]
            marks.draw_instances(axes, inside[column] * aside, inside.ratio, series)
            marks.draw_quartile_bars(
                axes, {x * aside: each for x, each in groups.items()}, series, joined=True
            )
            layout.add_legend_entry(
                f"{KINDS[weighted]} ({counted(len(rows), 'instance')})", **series.keywords()
            )
            median, x = max((spread.median, x) for x, spread in groups.items())
            place = f"{x:,.0f} vertices" if column == "vertices" else f"mean degree {x:.1f}"
            findings.append(f"{ratio_text(median)} at {place} ({KINDS[weighted]})")
        if len(above):
            marks.draw_points(axes, above[column], [top] * len(above), clip_on=False, **OFF_SCALE)
            layout.add_legend_entry(
                f"{len(above):,} above the scale, up to {above.ratio.max():.2f}", **OFF_SCALE
            )
    caption = (
        f"The weight of approx over the optimum at d = 1, on {source}. Pale points are instances; "
        "markers and bars are the medians and quartiles of instances grouped along the axis. "
        f"The highest medians are {', '.join(findings)}. {_coverage(every)}"
    )
    return layout.finish(caption, every[[*COLUMNS, "mean_degree"]])


def _one_generator(cases: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Where one generator can show the trend, the differences between kinds of graph stay out of it."""
    measured = cases.dropna(subset="ratio").groupby("generator").vertices.agg(["size", "nunique"])
    enough = measured["size"][(measured["size"] >= ENOUGH_FOR_A_TREND) & (measured["nunique"] > 2)]
    if enough.empty or len(measured) == 1 or enough.idxmax() == "files":
        return "all families together", cases
    return f"the graphs of the generator {enough.idxmax()}", cases[cases.generator == enough.idxmax()]


def _ceiling(cases: pd.DataFrame, columns: list[str]) -> float:
    """The top of the scale: it holds every bar, and every point but for far outliers."""
    bars = (
        spread.high
        for column in columns
        for _, rows in cases.groupby("weighted")
        for spread in marks.grouped_quartiles(rows[column], rows.ratio).values()
    )
    usual = max(1.05, cases.ratio.quantile(0.97), *bars) - 1
    return float(1 + max(1.05 * min(cases.ratio.max() - 1, 1.6 * usual), 0.05))


def draw_parts(data: PlotData) -> CaptionedFigure:
    every, style = data.once_each("approx")
    every = every.assign(
        **{name: reported(every, "details", name) for name in ("feedback_weight", "multicut_weight")}
    )
    every["feedback_share"] = every.feedback_weight / (every.feedback_weight + every.multicut_weight)
    cases = every.dropna(subset="feedback_share")
    if cases.empty:
        raise NoData("approx gave no answer with a vertex in it")
    medians = cases.groupby("family").feedback_share.transform("median")
    rows = family_rows(cases.loc[medians.sort_values(ascending=False, kind="stable").index])
    spreads = [quartiles(100 * row.feedback_share) for row in rows.values()]
    shares, places = [spread.median for spread in spreads], range(len(rows))
    layout = FigureLayout(data.settings)
    (axes,) = layout.panels
    pale = shade(style.colour, 0.75)
    axes.barh(places, shares, 0.72, color=style.colour)
    axes.barh(places, [100 - share for share in shares], 0.72, left=shares, color=pale)
    lows, highs = [spread.low for spread in spreads], [spread.high for spread in spreads]
    axes.hlines(places, lows, highs, color="black", linewidth=0.7)
    axes.plot(lows + highs, [*places, *places], "|", color="black", markersize=3)
    counts = [str(len(row)) for row in rows.values()]
    marks.label_rows(layout, axes, list(layout.fit_names(list(rows)).values()), counts, "instances")
    axes.set(xlim=(0, 100), xlabel="share of the weight (%)")
    layout.add_legend_entry("feedback vertex set", Patch(color=style.colour))
    layout.add_legend_entry("multicut", Patch(color=pale))
    layout.add_legend_entry("quartiles", color="black", linewidth=0.7)
    caption = (
        "The two parts of the answer of approx at d = 1: each family's median share, with the quartiles of "
        f"the boundary. Over {counted(len(cases), 'instance')} the feedback vertex set has a median of "
        f"{cases.feedback_share.median():.0%} of the weight, and from {cases.feedback_share.min():.0%} to "
        f"{cases.feedback_share.max():.0%}."
    )
    if len(cases) < len(every):
        caption += f" Left out: {counted(len(every) - len(cases), 'instance')} with an empty answer or none."
    columns = [
        "family",
        "instance",
        "weighted",
        "status",
        "feedback_weight",
        "multicut_weight",
        "feedback_share",
    ]
    return layout.finish(caption, every[columns])
