"""How the FPT algorithm's search grows with the optimum k, and its time with n."""

import numpy as np
import pandas as pd

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE
from ftfvs.analysis.figures.paper.fpt_series import (
    METHOD,
    add_base_legend,
    cases_with_k,
    draw_bases,
    draw_series,
    fits_table,
    label_panels,
    list_caveats,
    ranges_text,
    rank_family,
    record_fit,
)
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.analysis.guarantees import log10_tree_bound
from ftfvs.notation import counted

MOST_SERIES = 3
MOST_SOLVERS = 2  # fpt may be listed again with other options
POOLED = "all families"


def draw_by_k(data: PlotData) -> CaptionedFigure:
    cases = cases_with_k(data, "fpt")
    series = _series_over_k(cases.dropna(subset="k"))
    layout = FigureLayout(data.settings, 2)
    label_panels(layout, layout.panels, ("Search tree", "Time"), "nodes")
    solvers = [solver for solver, _ in series]
    solver_labels = layout.fit_names(solvers, 0.3)
    family_labels = layout.fit_names([family for _, family in series])
    bases: dict[str, list[float]] = {}
    unfitted = []
    for index, ((solver, family), rows) in enumerate(series.items()):
        cases.loc[rows.index, "series"] = name = f"{solver} on {family}"
        style = data.styles[solver].variant(solvers[:index].count(solver))
        shift = 0.14 * (index - (len(series) - 1) / 2)
        fits = draw_bases(layout.panels, cases, rows, style, shift)
        if "nodes" in fits:
            bases.setdefault(solver, []).append(fits["nodes"])
        else:
            unfitted.append(name)
        label = f"{solver_labels[solver]} on {family_labels[family]} ({len(rows):,})"
        add_base_legend(layout, label, fits, "ab", style)
    shown = pd.concat(series.values())
    layout.panels[1].set_ylim(*marks.log_limits(shown.seconds.min(), shown.seconds.max(), 0.06, least=3))
    _draw_bound(layout, shown)
    findings = [f"each step in k multiplies the nodes by {ranges_text(bases)}"] * bool(bases)
    findings += [f"no single base fits {captions.join_names(unfitted)}"] * bool(unfitted)
    caption = captions.compose(
        f"Search nodes, over all values of k that a run tried, and time against the optimum k: {METHOD}",
        "; ".join(findings),
        *list_caveats(layout, data, cases, shown),
    )
    return layout.finish(caption, fits_table(cases, "nodes_base", "seconds_base"))


def _series_over_k(cases: pd.DataFrame) -> dict[tuple[str, str], pd.DataFrame]:
    """For each name of fpt, the families that show the growth best."""
    series = {}
    by_solver = [
        (solver, rows) for solver, rows in cases.groupby("solver", sort=False) if rows.k.nunique() > 1
    ]
    for solver, rows in by_solver[:MOST_SOLVERS]:
        families = [family for family in rows.groupby("family", sort=False) if family[1].k.nunique() > 2]
        families.sort(key=lambda family: rank_family(family[1]))
        for family, members in families[: MOST_SERIES - (len(by_solver) > 1)] or [(POOLED, rows)]:
            series[solver, family] = members
    if not series:
        raise NoData("fpt ran on instances of fewer than two different proved optima")
    return series


def _draw_bound(layout: FigureLayout, shown: pd.DataFrame) -> None:
    """The curve leaves the panel at the top, so that the data keeps over half of the height."""
    axes, n, k = layout.panels[0], int(shown.vertices.min()), int(shown.k.max())
    ks = range(min(1, int(shown.k.min())), k + 1)
    highest = np.log10(shown.nodes.max())
    top = max(1.5 * highest, highest + 2)
    axes.plot(ks, [10 ** min(log10_tree_bound(each, n), 2 * top + 20) for each in ks], **GUIDE)
    axes.set_ylim(0.6, 10**top)
    layout.add_legend_entry(f"the paper's bound for $n$ = {n:,}", **GUIDE)


def draw_by_n(data: PlotData) -> CaptionedFigure:
    cases = cases_with_k(data, "fpt")
    found = {solver: _over_n(rows) for solver, rows in cases[cases.k > 0].groupby("solver", sort=False)}
    panels = [(solver, rows) for solver, rows in found.items() if len(rows)][:MOST_SOLVERS]
    if not panels:
        raise NoData("fpt ran on no two instances with the same proved optimum and different sizes")
    layout = FigureLayout(data.settings, len(panels))
    exponents: dict[str, list[float]] = {}
    for letter, axes, (solver, members) in zip("ab", layout.panels, panels, strict=False):
        family = members.family.iloc[0]
        names = layout.fit_names([solver, family], 0.33)
        axes.set(xscale="log", yscale="log", xlabel="vertices $n$", ylabel="seconds")
        axes.set_ylim(*marks.log_limits(members.seconds.min(), members.seconds.max(), 0.06, least=3))
        axes.set_title(f"{names[solver]} on {names[family]}")
        axes.grid(axis="y")
        layout.whole_x.add(axes)
        for index, (k, rows) in enumerate(members.groupby("k")):
            cases.loc[rows.index, "series"] = f"{solver} at k = {k:.0f}"
            style = data.styles[solver].variant(index)
            line = draw_series(axes, rows, "vertices", "seconds", style)
            label = f"({letter}) " * (len(panels) > 1) + f"$k$ = {k:.0f}, {counted(len(rows), 'instance')}"
            label += f": exponent {line.slope:.2f}" if line else ""
            layout.add_legend_entry(label, **style.keywords(linestyle=style.line if line else "none"))
            if line:
                record_fit(cases, rows, "exponent", line.slope, line.slope_interval)
                exponents.setdefault(solver, []).append(line.slope)
    caption = captions.compose(
        f"Time against n at a fixed optimum k: {METHOD}",
        f"time grows as n to the power {ranges_text(exponents)}" if exponents else "no power of n fits",
        *list_caveats(layout, data, cases, pd.concat([rows for _, rows in panels])),
    )
    return layout.finish(caption, fits_table(cases, "exponent"))


def _over_n(cases: pd.DataFrame) -> pd.DataFrame:
    """The family in which n ranges furthest at one k, at its values of k with the most instances."""
    for rows in (cases, cases.assign(family=POOLED)):
        sizes = rows.groupby(["family", "k"]).vertices
        reach = sizes.transform("max") / sizes.transform("min")
        if (reach > 1).any():
            rows = rows[(rows.family == rows.family[reach.idxmax()]) & (reach > 1)]
            return rows[rows.k.isin(rows.k.value_counts().index[:MOST_SERIES])]
    return cases.iloc[:0]
