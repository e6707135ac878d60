"""Is fpt fixed-parameter tractable in practice?"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import GUIDE, UNFINISHED, Style
from ftfvs.analysis.figures.plot_data import PlotData, reported, sizes_text, unfinished_text
from ftfvs.analysis.guarantees import log10_tree_bound
from ftfvs.analysis.statistics.censored import Line, fit_line
from ftfvs.notation import counted

QUESTION = "Is fpt fixed-parameter tractable in practice?"
MOST_SERIES = 3
MOST_SOLVERS = 2  # fpt may be listed again with other options
POOLED = "all families"
COLUMNS = [
    "family",
    "instance",
    "solver",
    "series",
    "vertices",
    "k",
    "status",
    "finished",
    "nodes",
    "seconds",
]
METHOD = "Pale points are instances, markers and bars their medians and quartiles, and lines are fits"


def _fpt_cases(data: PlotData) -> pd.DataFrame:
    """`k` is the size of the optimum, whoever proved it. A killed run has visited one node or more."""
    cases = data.of_algorithm("fpt")
    answers = data.runs.dropna(subset="solution")
    answers = answers[answers.weight > 0].drop_duplicates("key").set_index("key")
    # fpt takes equal weights only, but they need not be 1.
    vertex_weight = cases.key.map(answers.weight / answers.solution.map(len)).astype(float).fillna(1)
    nodes = reported(cases, "counters", "nodes").fillna(1).clip(lower=1)
    return cases.assign(k=(cases.optimum / vertex_weight).round(), nodes=nodes, series="")


def draw_by_k(data: PlotData) -> CaptionedFigure:
    cases = _fpt_cases(data)
    series = _series_over_k(cases.dropna(subset="k"))
    layout = FigureLayout(data.settings, 2)
    for axes, title, label in zip(layout.panels, ("Search tree", "Time"), ("nodes", "seconds"), strict=True):
        axes.set(yscale="log", autoscaley_on=False, title=title, xlabel="optimum $k$", ylabel=label)
        axes.grid(axis="y")
        layout.whole_x.add(axes)
    solvers = [solver for solver, _ in series]
    solver_labels = layout.fit_names(solvers, 0.3)
    family_labels = layout.fit_names([family for _, family in series])
    findings = []
    for index, ((solver, family), rows) in enumerate(series.items()):
        cases.loc[rows.index, "series"] = f"{solver} on {family}"
        style = data.styles[solver].variant(solvers[:index].count(solver))
        shift = 0.14 * (index - (len(series) - 1) / 2)
        nodes = _draw_series(layout.panels[0], rows, "k", "nodes", style, shift)
        time = _draw_series(layout.panels[1], rows, "k", "seconds", style, shift)
        label = f"{solver_labels[solver]} on {family_labels[family]} ({len(rows):,})"
        finding = "too few finished runs to fit"
        if nodes and time:
            label += f": base (a) {np.exp(nodes.slope):.2f}, (b) {np.exp(time.slope):.2f}"
            finding = f"b = {_estimate(nodes, np.exp)} for nodes and {_estimate(time, np.exp)} for time"
        layout.add_legend_entry(label, **style.keywords(linestyle=style.line if nodes else "none"))
        findings.append(f"For {solver} on {family} ({sizes_text(rows)}): {finding}.")
    shown = pd.concat(series.values())
    layout.panels[1].set_ylim(*marks.log_limits(shown.seconds.min(), shown.seconds.max(), 0.06, least=3))
    sentences = [
        f"Search nodes and time against the optimum k. {METHOD} of the form a b^k.",
        *findings,
        _draw_bound(layout, shown),
        _cut_runs(layout, shown),
        _left_out(cases, shown),
    ]
    return layout.finish(" ".join(filter(None, sentences)), cases[COLUMNS])


def _series_over_k(cases: pd.DataFrame) -> dict[tuple[str, str], pd.DataFrame]:
    """For each name of fpt, the families that show the growth best."""
    series = {}
    by_solver = [
        (solver, rows) for solver, rows in cases.groupby("solver", sort=False) if rows.k.nunique() > 1
    ]
    for solver, rows in by_solver[:MOST_SOLVERS]:
        families = [family for family in rows.groupby("family", sort=False) if family[1].k.nunique() > 2]
        families.sort(key=lambda family: _rank(family[1]))
        for family, members in families[: MOST_SERIES - (len(by_solver) > 1)] or [(POOLED, rows)]:
            series[solver, family] = members
    if not series:
        raise NoData("fpt ran on instances of fewer than two different proved optima")
    return series


def _rank(family: pd.DataFrame) -> tuple[bool, bool, int]:
    """Best when n is fixed and k is planted, for then nothing else changes with k."""
    planted = reported(family, "facts", "planted_optimum").notna().all()
    return family.vertices.nunique() > 1, not planted, -family.k.nunique()


def _draw_bound(layout: FigureLayout, shown: pd.DataFrame) -> str:
    """The curve leaves the panel at the top, so that the data keeps over half of the height."""
    axes, n, k = layout.panels[0], int(shown.vertices.min()), int(shown.k.max())
    ks = range(min(1, int(shown.k.min())), k + 1)
    highest = np.log10(shown.nodes.max())
    top = max(1.5 * highest, highest + 2)
    axes.plot(ks, [10 ** min(log10_tree_bound(each, n), 2 * top + 20) for each in ks], **GUIDE)
    axes.set_ylim(0.6, 10**top)
    layout.add_legend_entry("bound of the paper", **GUIDE)
    return (
        f"The paper bounds one search tree by about (4 k^2 log n)^k nodes, drawn for n = {n}; "
        f"at k = {k} that is 10^{log10_tree_bound(k, n):.0f}. "
        "Nodes are summed over all the values of k that a run tried."
    )


def draw_by_n(data: PlotData) -> CaptionedFigure:
    cases = _fpt_cases(data)
    found = {solver: _over_n(rows) for solver, rows in cases[cases.k > 0].groupby("solver", sort=False)}
    panels = [(solver, rows) for solver, rows in found.items() if len(rows)][:MOST_SOLVERS]
    if not panels:
        raise NoData("fpt ran on no two instances with the same proved optimum and different sizes")
    layout = FigureLayout(data.settings, len(panels))
    sentences = [f"Time against n at a fixed optimum k. {METHOD} of the form a n^c."]
    for letter, axes, (solver, members) in zip("ab", layout.panels, panels, strict=False):
        family = members.family.iloc[0]
        names = layout.fit_names([solver, family], 0.33)
        axes.set(xscale="log", yscale="log", xlabel="vertices $n$", ylabel="seconds")
        axes.set_ylim(*marks.log_limits(members.seconds.min(), members.seconds.max(), 0.06, least=3))
        axes.set_title(f"{names[solver]} on {names[family]}")
        axes.grid(axis="y")
        layout.whole_x.add(axes)
        findings = []
        for index, (k, rows) in enumerate(members.groupby("k")):
            cases.loc[rows.index, "series"] = f"{solver} at k = {k:.0f}"
            style = data.styles[solver].variant(index)
            line = _draw_series(axes, rows, "vertices", "seconds", style)
            label = f"({letter}) " * (len(panels) > 1) + f"$k$ = {k:.0f}, {counted(len(rows), 'instance')}"
            label += f": exponent {line.slope:.2f}" if line else ""
            layout.add_legend_entry(label, **style.keywords(linestyle=style.line if line else "none"))
            finding = f"c = {_estimate(line, float)}" if line else "too few finished runs to fit"
            findings.append(f"at k = {k:.0f} ({sizes_text(rows)}), {finding}")
        sentences.append(f"For {solver} on {family}: {'; '.join(findings)}.")
    shown = pd.concat([rows for _, rows in panels])
    sentences += [_cut_runs(layout, shown), _left_out(cases, shown)]
    return layout.finish(" ".join(filter(None, sentences)), cases[COLUMNS])


def _over_n(cases: pd.DataFrame) -> pd.DataFrame:
    """The family in which n ranges furthest at one k, at its values of k with the most instances."""
    for rows in (cases, cases.assign(family=POOLED)):
        sizes = rows.groupby(["family", "k"]).vertices
        reach = sizes.transform("max") / sizes.transform("min")
        if (reach > 1).any():
            rows = rows[(rows.family == rows.family[reach.idxmax()]) & (reach > 1)]
            return rows[rows.k.isin(rows.k.value_counts().index[:MOST_SERIES])]
    return cases.iloc[:0]


def _draw_series(
    axes: Axes, rows: pd.DataFrame, x: str, y: str, style: Style, shift: float = 0
) -> Line | None:
    """`shift` keeps series apart that share their values of x."""
    cut = ~rows.finished
    marks.draw_instances(axes, rows[x] + shift, rows[y], style, cut)
    marks.draw_quartile_bars(
        axes, marks.grouped_quartiles(rows[x] + shift, rows[y], cut), style, joined=False
    )
    straightened = np.log if axes.get_xscale() == "log" else np.asarray
    line = fit_line(straightened(rows[x]), np.log(rows[y]), cut)
    if line:
        ends = np.array([rows[x].min(), rows[x][~cut].max()], dtype=float)
        fitted = np.exp(line.intercept + line.slope * straightened(ends))
        axes.plot(ends + shift, fitted, **style.keywords(marker="none", linewidth=0.8))
    return line


def _estimate(line: Line, of_slope: Callable[[float], float]) -> str:
    low, high = map(of_slope, line.slope_interval)
    return f"{of_slope(line.slope):.2f} (95% interval {low:.2f} to {high:.2f})"


def _cut_runs(layout: FigureLayout, shown: pd.DataFrame) -> str:
    if shown.finished.all():
        return "Every run finished."
    layout.add_legend_entry("did not finish: a lower bound", color="0.2", **UNFINISHED)
    return (
        f"Crosses are {unfinished_text(shown)}, kept in the medians and in the fits (Tobit regression) "
        "as lower bounds; a bold cross is a median that is only a lower bound."
    )


def _left_out(cases: pd.DataFrame, shown: pd.DataFrame) -> str:
    unknown = cases[cases.k.isna()]
    others = len(cases) - len(shown) - len(unknown)
    reasons = [f"{counted(others, 'run')} outside these series"] if others else []
    if len(unknown):
        reasons.append(f"{counted(len(unknown), 'run')} of unknown k ({unfinished_text(unknown)})")
    return f"Not drawn: {' and '.join(reasons)}." if reasons else ""
