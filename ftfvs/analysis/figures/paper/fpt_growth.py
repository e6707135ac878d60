"""The growth in k of the paper's FPT algorithm beside that of ours, with and without pruning."""

import pandas as pd

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.comparisons.solver_groups import SolverGroup, group_of
from ftfvs.analysis.figures.paper import fpt_series
from ftfvs.analysis.figures.plot_data import PlotData

ALGORITHMS = ("fpt", "fpt-degree")
MODES = {False: "without pruning", True: "with pruning"}


def draw_growth(data: PlotData) -> CaptionedFigure:
    pairs = _find_pairs(data)
    cases = pd.concat(pair.cases for pair in pairs.values())
    layout = FigureLayout(data.settings, 2 * len(pairs))
    findings = []
    for row, (mode, pair) in enumerate(pairs.items()):
        panels, letters = layout.panels[2 * row : 2 * row + 2], "abcd"[2 * row : 2 * row + 2]
        names = layout.fit_names([pair.cases.family.iloc[0], *pair.solvers])
        titles = [f"{what} {mode}, on {names[pair.cases.family.iloc[0]]}" for what in ("Work", "Time")]
        fpt_series.label_panels(layout, panels, titles, "nodes and guesses")
        for axes, measure in zip(panels, fpt_series.MEASURES, strict=True):
            axes.set_ylim(
                *marks.log_limits(pair.cases[measure].min(), pair.cases[measure].max(), 0.06, least=3)
            )
        bases: dict[str, list[float]] = {}
        proofs = []
        for shift, (solver, rows) in zip((-0.07, 0.07), pair.by_solver().items(), strict=True):
            cases.loc[rows.index, "series"] = mode
            fits = fpt_series.draw_bases(panels, cases, rows, data.styles[solver], shift)
            fpt_series.add_base_legend(layout, names[solver], fits, letters, data.styles[solver])
            bases |= {solver: [fits["nodes"]]} if "nodes" in fits else {}
            proofs.append(f"{solver} proves {rows.finished.sum():,}")
        if len(bases) == len(pair.solvers):
            findings.append(f"{mode}, each step in k multiplies the work by {fpt_series.ranges_text(bases)}")
        else:
            findings.append(f"{mode}, of {pair.instances:,} instances {' and '.join(proofs)}")
    caption = captions.compose(
        f"The paper's algorithm (fpt) and ours (fpt-degree) against the optimum k: {fpt_series.METHOD}",
        "; ".join(findings),
        *fpt_series.list_caveats(layout, data, cases, cases),
    )
    return layout.finish(caption, fpt_series.fits_table(cases, "nodes_base", "seconds_base"))


def _find_pairs(data: PlotData) -> dict[str, SolverGroup]:
    """For each mode, both algorithms on the one family that shows their growth best."""
    cases = pd.concat(fpt_series.cases_with_k(data, algorithm) for algorithm in ALGORITHMS).dropna(subset="k")
    options = (
        {**(data.config_of(solver).get("options") or {}), **sweep}
        for solver, sweep in zip(cases.solver, cases.sweep, strict=True)
    )
    cases = cases.assign(pruned=[bool(each.get("prune", 1)) for each in options])
    pairs = {}
    for pruned, rows in cases.groupby("pruned"):
        solvers = list(rows.drop_duplicates("algorithm").solver)
        shared = group_of(rows, solvers).cases
        families = [family for _, family in shared.groupby("family", sort=False) if family.k.nunique() > 2]
        if len(solvers) == len(ALGORITHMS) and families:
            pairs[MODES[pruned]] = SolverGroup(solvers, min(families, key=fpt_series.rank_family))
    if not pairs:
        raise NoData("fpt and fpt-degree, with the same `prune`, share no family of three optima or more")
    return pairs
