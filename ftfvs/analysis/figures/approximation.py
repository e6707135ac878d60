"""How near is the approximation to its bounds?"""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import Drawn, FigureLayout, NoData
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


def _with_ratios(study: PlotData) -> tuple[pd.DataFrame, Style]:
    cases, look = study.once_each("approx")
    if cases.ratio.isna().all():
        raise NoData("no instance that approx answered has a proved optimum; add an exact solver such as ilp")
    return cases, look


def _coverage(cases: pd.DataFrame) -> str:
    measured, unanswered = cases.ratio.count(), cases.weight.isna().sum()
    if measured == len(cases):
        return f"The optimum is proved on all of the {counted(measured, 'instance')}."
    return f"Ratios are over only the {measured:,} of {len(cases):,} instances with a proved optimum" + (
        f" and an answer ({unanswered:,} without one)." if unanswered else "."
    )


def ratio_by_family(study: PlotData) -> Drawn:
    cases, look = _with_ratios(study)
    kinds = {kind: rows for kind, rows in cases.groupby("weighted") if rows.ratio.count()}
    sheet = FigureLayout(study.page, len(kinds), narrowest=27)
    findings = []
    for axes, (weighted, rows) in zip(sheet.panels, kinds.items(), strict=True):
        worst = _draw_families(sheet, axes, rows, look, weighted)
        findings.append(
            f"{KINDS[weighted].capitalize()} ({counted(rows.ratio.count(), 'instance')}): median "
            f"{ratio_text(rows.ratio.median())}, worst {ratio_text(worst.ratio)} on {worst.instance}, "
            f"against the bound {BOUNDS[weighted][1]}."
        )
    marks.box_keys(sheet, look)
    sheet.key("worst case", **WORST)
    sheet.key("bound " + ", with weights ".join(BOUNDS[weighted][1] for weighted in kinds), **GUIDE)
    opening = "The weight of approx over the optimum at d = 1, by family, on a logarithmic axis."
    return sheet.finish(" ".join([opening, *findings, _coverage(cases)]), cases[COLUMNS])


def _draw_families(
    sheet: FigureLayout, axes: Axes, cases: pd.DataFrame, look: Style, weighted: bool
) -> pd.Series:
    """The family of the worst case comes first; returns that case."""
    ranked = cases.sort_values("ratio", ascending=False, kind="stable")
    rows, worst = family_rows(ranked), ranked.iloc[0]
    bound = BOUNDS[weighted][0]
    axes.set_xscale("log")
    marks.boxes(axes, {place: row.ratio.dropna() for place, row in enumerate(rows.values())}, look)
    axes.plot(worst.ratio, 0, **WORST, zorder=4, clip_on=False)
    axes.axvline(bound, **GUIDE)
    counts = [f"{row.ratio.count()}/{len(row)}" for row in rows.values()]
    marks.label_rows(sheet, axes, list(sheet.names(list(rows), 0.33).values()), counts, "proved / all")
    axes.set_xlim(*marks.padded(1, max(bound, worst.ratio)))
    axes.set_xlabel(RATIO_LABEL)
    axes.set_title(f"{KINDS[weighted].capitalize()}, worst {worst.ratio:.2f}")
    return worst


def ratio_trends(study: PlotData) -> Drawn:
    every, look = _with_ratios(study)
    source, every = _one_generator(every)
    every = every.assign(mean_degree=2 * every.edges / every.vertices)
    cases = every[every.ratio.notna() & (every.edges > 0)]
    views = {"mean_degree": ("Against density", "mean degree"), "vertices": ("Against size", "vertices")}
    views = {column: view for column, view in views.items() if cases[column].nunique() > 1}
    if not views:
        raise NoData("the instances with a ratio all have one size and one density")
    sheet = FigureLayout(study.page, len(views))
    findings, top = [], _ceiling(cases, list(views))
    above, kinds = cases[cases.ratio > top], cases.weighted.unique()
    for axes, (column, (title, label)) in zip(sheet.panels, views.items(), strict=True):
        axes.set(
            xscale="log", ylim=(1 - 0.04 * (top - 1), top), title=title, xlabel=label, ylabel=RATIO_LABEL
        )
        axes.grid(axis="y")
        for weighted, rows in cases.groupby("weighted"):
            series, groups = look.variant(int(weighted)), marks.grouped_quartiles(rows[column], rows.ratio)
            # The two series tend to share their sizes, so they step aside for each other.
            aside = (cases[column].max() / cases[column].min()) ** (0.02 * (weighted - kinds.mean()))
            inside = rows[rows.ratio <= top]
            marks.cloud(axes, inside[column] * aside, inside.ratio, series)
            marks.quartile_bars(axes, {x * aside: each for x, each in groups.items()}, series, joined=True)
            sheet.key(f"{KINDS[weighted]} ({counted(len(rows), 'instance')})", **series.style())
            median, x = max((spread.median, x) for x, spread in groups.items())
            place = f"{x:,.0f} vertices" if column == "vertices" else f"mean degree {x:.1f}"
            findings.append(f"{ratio_text(median)} at {place} ({KINDS[weighted]})")
        if len(above):
            marks.dots(axes, above[column], [top] * len(above), clip_on=False, **OFF_SCALE)
            sheet.key(f"{len(above):,} above the scale, up to {above.ratio.max():.2f}", **OFF_SCALE)
    caption = (
        f"The weight of approx over the optimum at d = 1, on {source}. Pale points are instances; "
        "markers and bars are the medians and quartiles of instances grouped along the axis. "
        f"The highest medians are {', '.join(findings)}. {_coverage(every)}"
    )
    return sheet.finish(caption, every[[*COLUMNS, "mean_degree"]])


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


def parts(study: PlotData) -> Drawn:
    every, look = study.once_each("approx")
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
    sheet = FigureLayout(study.page)
    (axes,) = sheet.panels
    pale = shade(look.colour, 0.75)
    axes.barh(places, shares, 0.72, color=look.colour)
    axes.barh(places, [100 - share for share in shares], 0.72, left=shares, color=pale)
    lows, highs = [spread.low for spread in spreads], [spread.high for spread in spreads]
    axes.hlines(places, lows, highs, color="black", linewidth=0.7)
    axes.plot(lows + highs, [*places, *places], "|", color="black", markersize=3)
    counts = [str(len(row)) for row in rows.values()]
    marks.label_rows(sheet, axes, list(sheet.names(list(rows)).values()), counts, "instances")
    axes.set(xlim=(0, 100), xlabel="share of the weight (%)")
    sheet.key("feedback vertex set", Patch(color=look.colour))
    sheet.key("multicut", Patch(color=pale))
    sheet.key("quartiles", color="black", linewidth=0.7)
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
    return sheet.finish(caption, every[columns])
