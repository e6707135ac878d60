"""What the figures of the FPT algorithms share: series of medians, with a line where one fits."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ftfvs.analysis.figures import captions
from ftfvs.analysis.figures.canvas import marks
from ftfvs.analysis.figures.canvas.layout import FigureLayout
from ftfvs.analysis.figures.canvas.styles import UNFINISHED, Style
from ftfvs.analysis.figures.plot_data import PlotData, reported
from ftfvs.analysis.statistics.censored import Line, fit_line

WORST_MISS = 2  # a line that is further from a median, by this factor, does not fit
MEASURES = ("nodes", "seconds")
COLUMNS = ["family", "instance", "solver", "series", "vertices", "k", "status", "finished", *MEASURES]
METHOD = (
    f"medians and quartiles, with a fitted line only where it is within a factor {WORST_MISS} of every median"
)


def cases_with_k(data: PlotData, algorithm: str) -> pd.DataFrame:
    """`k` is the size of the optimum, whoever proved it. A killed run has visited one node or more.

    `nodes` includes the guesses that fpt-degree makes in a leaf.
    """
    cases = data.of_algorithm(algorithm)
    answers = data.runs.dropna(subset="solution")
    answers = answers[answers.weight > 0].drop_duplicates("key").set_index("key")
    # They take equal weights only, but they need not be 1.
    vertex_weight = cases.key.map(answers.weight / answers.solution.map(len)).astype(float).fillna(1)
    nodes = (
        data.counter(cases, "nodes").add(data.counter(cases, "guesses"), fill_value=0).fillna(1).clip(lower=1)
    )
    return cases.assign(k=(cases.optimum / vertex_weight).round(), nodes=nodes, series="")


def rank_family(family: pd.DataFrame) -> tuple[bool, bool, int]:
    """Best when n is fixed and k is planted, for then nothing else changes with k."""
    planted = reported(family, "facts", "planted_optimum").notna().all()
    return family.vertices.nunique() > 1, not planted, -family.k.nunique()


def label_panels(layout: FigureLayout, panels: Sequence[Axes], titles: Sequence[str], work: str) -> None:
    for axes, title, label in zip(panels, titles, (work, "seconds"), strict=True):
        axes.set(yscale="log", autoscaley_on=False, title=title, xlabel="optimum $k$", ylabel=label)
        axes.grid(axis="y")
        layout.whole_x.add(axes)


def draw_bases(
    panels: Sequence[Axes], cases: pd.DataFrame, rows: pd.DataFrame, style: Style, shift: float
) -> dict[str, float]:
    """Draw nodes and seconds against k. Returns the bases that fit, and records them in `cases`."""
    bases = {}
    for axes, measure in zip(panels, MEASURES, strict=True):
        if line := draw_series(axes, rows, "k", measure, style, shift):
            bases[measure], *interval = np.exp([line.slope, *line.slope_interval])
            record_fit(cases, rows, f"{measure}_base", bases[measure], interval)
    return bases


def add_base_legend(
    layout: FigureLayout, label: str, bases: dict[str, float], letters: str, style: Style
) -> None:
    fits = [
        f"({letter}) {bases[each]:.2f}"
        for letter, each in zip(letters, MEASURES, strict=True)
        if each in bases
    ]
    label += f": base {', '.join(fits)}" if fits else ": no fit"
    layout.add_legend_entry(label, **style.keywords(linestyle=style.line if fits else "none"))


def draw_series(
    axes: Axes, rows: pd.DataFrame, x: str, y: str, style: Style, shift: float = 0
) -> Line | None:
    """Returns the fitted line, if it fits. `shift` keeps series apart that share their values of x."""
    cut = ~rows.finished
    groups = marks.grouped_quartiles(rows[x], rows[y], cut)
    marks.draw_instances(axes, rows[x] + shift, rows[y], style, cut)
    marks.draw_quartile_bars(axes, {place + shift: spread for place, spread in groups.items()}, style)
    straighten = np.log if axes.get_xscale() == "log" else np.asarray
    line = fit_line(straighten(rows[x]), np.log(rows[y]), cut)
    if line is None:
        return None
    for place, spread in groups.items():
        above = line.at(straighten(place)) - np.log(spread.median)
        # A median that is only a lower bound may lie anywhere below the line.
        if max(-above, 0 if spread.median_open else above) > np.log(WORST_MISS):
            return None
    ends = np.array([rows[x].min(), rows[x][~cut].max()], dtype=float)
    axes.plot(ends + shift, np.exp(line.at(straighten(ends))), **style.keywords(marker="none", linewidth=0.8))
    return line


def record_fit(
    cases: pd.DataFrame, rows: pd.DataFrame, name: str, value: float, interval: Sequence[float]
) -> None:
    for column, each in zip(_fit_columns(name), (value, *interval), strict=True):
        cases.loc[rows.index, column] = round(each, 4)


def _fit_columns(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def fits_table(cases: pd.DataFrame, *fits: str) -> pd.DataFrame:
    return cases.reindex(columns=COLUMNS + [column for fit in fits for column in _fit_columns(fit)])


def ranges_text(values: dict[str, list[float]]) -> str:
    """Such as `2.87 to 3.70 for fpt`."""
    return ", and ".join(
        " to ".join(dict.fromkeys([f"{min(each):.2f}", f"{max(each):.2f}"])) + f" for {solver}"
        for solver, each in values.items()
    )


def list_caveats(layout: FigureLayout, data: PlotData, cases: pd.DataFrame, shown: pd.DataFrame) -> list[str]:
    if not shown.finished.all():
        layout.add_legend_entry("did not finish: a lower bound", color="0.2", **UNFINISHED)
    unknown = cases.merge(shown[["family", "solver"]].drop_duplicates()).query("k.isna()")
    return [
        captions.timeouts_text(data, shown, "kept as lower bounds in the medians and the fits"),
        captions.left_out_text(unknown.instance.nunique(), "of these families whose k is unknown"),
    ]
