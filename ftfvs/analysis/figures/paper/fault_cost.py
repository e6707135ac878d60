"""What each further fault adds to the optimum."""

import pandas as pd

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.canvas.styles import Style
from ftfvs.analysis.figures.plot_data import MOST_ROWS, PlotData, family_rows
from ftfvs.notation import counted

OUTCOMES = ("proved", "infeasible", "open")
COLUMNS = ["family", "instance", "faults", "outcome", "optimum", "optimum_at_0", "cost"]
NEUTRAL = Style("#555555", "o")


def draw_fault_cost(data: PlotData) -> CaptionedFigure:
    graphs, forests = _costs(data.runs)
    faults = sorted(graphs.faults.unique())
    families = family_rows(graphs, max(2, MOST_ROWS // len(faults)))
    layout = FigureLayout(data.settings)
    (axes,) = layout.panels
    names = layout.fit_names(list(families), 0.27)
    rows = {
        f"{names[family]}, d = {d}": row
        for family, members in families.items()
        for d, row in members.groupby("faults")
    }
    marks.draw_box_rows(layout, axes, [row.cost for row in rows.values()], NEUTRAL)
    axes.set_xscale("log")
    first = 0
    for index, members in enumerate(families.values()):
        last = first + members.faults.nunique()
        if index % 2:
            axes.axhspan(first - 0.5, last - 0.5, color="0.95", linewidth=0, zorder=0)
        first = last
    counts = ["/".join(str((row.outcome == outcome).sum()) for outcome in OUTCOMES) for row in rows.values()]
    marks.label_rows(layout, axes, list(rows), counts, " / ".join(OUTCOMES))
    axes.set(xlim=marks.log_limits(1, graphs.cost.max(), least=2), xlabel="factor over the optimum at d = 0")
    medians = graphs.groupby("faults").cost.median().dropna()
    caption = captions.compose(
        "The optimum with d faults over that of the same graph with none, where both are proved",
        "the median is " + ", ".join(f"{median:.2f} at d = {d}" for d, median in medians.items()),
        "a graph is infeasible if it has a cycle of d vertices or fewer, and open if a proof is missing",
        f"left out: {counted(forests, 'graph')} with no cycle" * bool(forests),
    )
    return layout.finish(caption, graphs[COLUMNS])


def _costs(runs: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """A row for each instance with d > 0 whose graph also ran with d = 0; and the number of forests."""
    infeasible = runs.key[(runs.status == "infeasible") & runs.groupby("key").weight.transform("min").isna()]
    instances = runs.drop_duplicates("instance")
    plain = instances[instances.faults == 0].groupby("graph_key").optimum.first()
    graphs = instances[(instances.faults > 0) & instances.graph_key.isin(plain.index)]
    if graphs.empty:
        raise NoData("no graph ran both with d = 0 and with a larger d; give a family `faults: [0, 1, 2, 3]`")
    graphs = graphs.assign(optimum_at_0=graphs.graph_key.map(plain))
    is_forest = graphs.optimum_at_0 == 0
    forests, graphs = graphs.graph_key[is_forest].nunique(), graphs[~is_forest]
    graphs = graphs.assign(cost=graphs.optimum / graphs.optimum_at_0, outcome="open")
    graphs.loc[graphs.cost.notna(), "outcome"] = "proved"
    graphs.loc[graphs.key.isin(infeasible), "outcome"] = "infeasible"
    if graphs.cost.isna().all():
        raise NoData("no graph with a cycle has a proved optimum both at d = 0 and at a larger d")
    return graphs, forests
