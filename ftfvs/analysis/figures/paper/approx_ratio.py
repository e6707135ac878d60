"""The approximation's ratio where the optimum is proved: by family, and against density and size."""

from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE, Style, distinct_styles
from ftfvs.analysis.figures.plot_data import MOST_ROWS, UNRELATED_GRAPHS, PlotData, family_rows
from ftfvs.analysis.guarantees import PAPER_WEIGHTED_FACTOR, UNWEIGHTED_FACTOR, WEIGHTED_FACTOR
from ftfvs.notation import counted, ratio_text

RATIO_LABEL = "weight of approx / optimum"
KINDS = {False: "unweighted", True: "weighted"}
BOUNDS = {
    False: (UNWEIGHTED_FACTOR, f"{UNWEIGHTED_FACTOR}"),
    True: (WEIGHTED_FACTOR, f"{WEIGHTED_FACTOR} ({PAPER_WEIGHTED_FACTOR} in the paper)"),
}
COLUMNS = [
    *("family", "instance", "weighted", "vertices", "edges", "status"),
    *("weight", "optimum", "ratio", "worst_ratio"),
]
WORST: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": "black", "markerfacecolor": "none"}
TRENDS = {"mean_degree": ("Against density", "mean degree"), "vertices": ("Against size", "vertices")}
MOST_FAMILIES = 4
MOST_BINS = 6
FEWEST_IN_BIN = 8  # the median of fewer would jump about
FEW_VALUES = 3  # of x, which need no bins


def _with_ratios(data: PlotData) -> tuple[pd.DataFrame, Style]:
    cases, style = data.once_each("approx")
    if cases.ratio.isna().all():
        raise NoData("no instance that approx answered has a proved optimum; add an exact solver such as ilp")
    return cases, style


def _without_ratio_text(cases: pd.DataFrame) -> str:
    reason = "with no proved optimum" + " or no answer" * bool(cases.weight.isna().any())
    return captions.left_out_text(int(cases.ratio.isna().sum()), reason)


def draw_ratio_by_family(data: PlotData) -> CaptionedFigure:
    cases, style = _with_ratios(data)
    kinds = {kind: rows for kind, rows in cases.groupby("weighted") if rows.ratio.count()}
    layout = FigureLayout(data.settings, len(kinds), narrowest=27)
    findings = []
    most = max(min(rows.dropna(subset="ratio").family.nunique(), MOST_ROWS) for rows in kinds.values())
    for axes, (weighted, rows) in zip(layout.panels, kinds.items(), strict=True):
        worst = _draw_families(layout, axes, rows, style, weighted, most if layout.columns > 1 else 0)
        findings.append(
            f"the {KINDS[weighted]} median is {ratio_text(rows.ratio.median())} and the worst "
            f"{ratio_text(worst.worst_ratio)} (on {worst.instance}), against a bound of {BOUNDS[weighted][0]}"
        )
    layout.add_legend_entry("worst run", **WORST)
    layout.add_legend_entry("bound " + ", with weights ".join(BOUNDS[each][1] for each in kinds), **GUIDE)
    caption = captions.compose(
        "The weight of approx over the optimum at d = 1, by family",
        "; ".join(findings),
        _without_ratio_text(cases),
    )
    return layout.finish(caption, cases[COLUMNS])


def _draw_families(
    layout: FigureLayout, axes: Axes, cases: pd.DataFrame, style: Style, weighted: bool, beside: int
) -> pd.Series:
    """The family of the worst case comes first; returns that case. `beside`: the most rows in a panel."""
    cases = cases[cases.groupby("family").ratio.transform("count") > 0]
    ranked = cases.sort_values("worst_ratio", ascending=False, kind="stable")
    rows, worst = family_rows(ranked), ranked.iloc[0]
    bound = BOUNDS[weighted][0]
    width = marks.BOX_WIDTH * len(rows) / max(len(rows), beside)
    marks.draw_box_rows(layout, axes, [row.ratio for row in rows.values()], style, width)
    axes.plot(worst.worst_ratio, 0, **WORST, markersize=5.5, zorder=4, clip_on=False)
    axes.axvline(bound, **GUIDE)
    counts = [f"{row.ratio.count()}/{len(row)}" for row in rows.values()]
    marks.label_rows(layout, axes, list(layout.fit_names(list(rows), 0.33).values()), counts, "proved / all")
    axes.set(xscale="log", xlim=marks.log_limits(1, max(bound, worst.worst_ratio)), xlabel=RATIO_LABEL)
    axes.set_title(f"{KINDS[weighted].capitalize()}, worst {worst.worst_ratio:.2f}")
    return worst


def draw_ratio_trends(data: PlotData) -> CaptionedFigure:
    every, _ = _with_ratios(data)
    every = every.assign(mean_degree=2 * every.edges / every.vertices)
    cases = every[every.ratio.notna() & (every.edges > 0)]
    columns = [column for column in TRENDS if cases[column].nunique() > 1]
    if not columns:
        raise NoData("the instances with a ratio all have one size and one density")
    families = _trend_families(cases)
    joined = {family for family, rows in families.items() if not rows.generator.isin(UNRELATED_GRAPHS).any()}
    shown = pd.concat(families.values())
    columns = [column for column in columns if shown[column].nunique() > 1]
    layout = FigureLayout(data.settings, len(columns))
    labels = layout.fit_names(list(families), 0.6)
    for axes, column in zip(layout.panels, columns, strict=True):
        axes.set_xscale("log")
        marks.set_ratio_axis(layout, axes, shown.worst_ratio.max())
        for (family, rows), style in zip(families.items(), distinct_styles(len(families)), strict=True):
            if family in joined:
                marks.draw_instances(axes, rows[column], rows.worst_ratio, style)
                _draw_medians(axes, rows[column], rows.ratio, style)
                key = style.keywords()
            else:
                key = style.keywords(markersize=3.5, linestyle="none")
                marks.draw_points(axes, rows[column], rows.worst_ratio, **key)
            layout.add_legend_entry(f"{labels[family]} ({len(rows):,})", **key)
        axes.set(title=TRENDS[column][0], xlabel=TRENDS[column][1], ylabel=RATIO_LABEL)
    worst = shown.loc[shown.worst_ratio.idxmax()]
    caption = captions.compose(
        "The weight of approx over the optimum at d = 1: each point is an instance"
        + ", and each line joins the medians of one generated family" * bool(joined),
        f"the worst of these {counted(len(shown), 'instance')} is {ratio_text(worst.worst_ratio)}, at "
        f"{worst.vertices:,} vertices and mean degree {worst.mean_degree:.1f}",
        captions.left_out_text(len(every) - len(shown), "of other families or with no ratio"),
        marks.STRETCHED,
    )
    return layout.finish(
        caption, every[[*COLUMNS, "mean_degree"]].assign(drawn=every.index.isin(shown.index))
    )


def _trend_families(cases: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The largest families that vary in size or density; those of the largest one's generator first."""
    families = cases.groupby("family", sort=False)
    varies = (families[list(TRENDS)].nunique() > 1).any(axis="columns")
    if not varies.any():
        return {"all families": cases.assign(generator=UNRELATED_GRAPHS[0])}
    sizes = families.size()[varies].sort_values(ascending=False, kind="stable")
    generators = families.generator.first()
    ranked = sorted(sizes.index, key=lambda family: generators[family] != generators[sizes.index[0]])
    return {family: families.get_group(family) for family in ranked[:MOST_FAMILIES]}


def _draw_medians(axes: Axes, x: pd.Series, ratios: pd.Series, style: Style) -> None:
    """Where x has many values, in bins of about equal count."""
    bins = min(MOST_BINS, max(len(x) // FEWEST_IN_BIN, 1))
    if x.nunique() > max(bins, FEW_VALUES):
        x = x.groupby(pd.qcut(x, bins, duplicates="drop"), observed=True).transform("median")
    sns.lineplot(x=x, y=ratios, estimator="median", errorbar=None, ax=axes, **marks.line_keywords(style))
