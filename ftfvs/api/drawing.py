"""A graph with its solution, on a matplotlib Axes or in a file."""

import io
import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ftfvs.errors import InputError
from ftfvs.formats.writing import write_file
from ftfvs.instance import Edges, Floats, LabelledGraph

MAX_VERTICES = 3000
MAX_EDGES = 30_000
MOST_LABELLED_VERTICES = 80
CHOSEN_COLOUR = "#D55E00"
CYCLE_COLOUR = "#0072B2"
_INK = "#333333"
_EDGE_COLOUR = "#999999"
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "png": {}, "svg": {"Date": None}}


def draw_solution(
    ax: Axes,
    graph: LabelledGraph,
    solution: Collection[int],
    positions: ArrayLike | None = None,
    labels: bool | None = None,
    cycle: Sequence[int] = (),
    vertex_size: float | None = None,
) -> None:
    """Chosen vertices are filled squares and the others open circles, which also reads in grey.

    `positions` has a row for each vertex. `labels` defaults to whether the graph is small.
    `cycle` is drawn in bold. `vertex_size` is a diameter in points.
    """
    check_drawable(graph)
    n = len(graph.labels)
    points = layout(graph) if positions is None else np.asarray(positions, dtype=np.float64).reshape(n, 2)
    size = vertex_size or float(np.clip(70 / math.sqrt(n + 1), 2.5, 11))
    curves = _curves(graph.edges, points)
    steps = {frozenset(step) for step in zip(cycle, [*cycle[1:], *cycle[:1]], strict=True)}
    bold = [
        curve for curve, edge in zip(curves, graph.edges.tolist(), strict=True) if frozenset(edge) in steps
    ]
    ax.add_collection(LineCollection(curves, colors=_EDGE_COLOUR, linewidths=min(0.9, size / 9), zorder=1))
    if bold:
        ax.add_collection(LineCollection(bold, colors=CYCLE_COLOUR, linewidths=2.2, zorder=2))
    chosen = np.isin(np.arange(n), list(solution))
    for which, marker, fill in ((~chosen, "o", "white"), (chosen, "s", CHOSEN_COLOUR)):
        x, y = points[which].T
        ax.scatter(
            x, y, size**2, fill, marker=marker, edgecolors=_INK, linewidths=min(0.8, size / 9), zorder=3
        )
    if n <= MOST_LABELLED_VERTICES if labels is None else labels:
        for label, (x, y) in zip(graph.labels, points.tolist(), strict=True):
            _write_label(ax, label, x, y, size)
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _write_label(ax: Axes, label: str, x: float, y: float, size: float) -> None:
    ax.annotate(
        label if len(label) <= 24 else label[:23] + "…",
        (x, y),
        (0, size / 2 + 1.5),
        textcoords="offset points",
        ha="center",
        va="bottom",
        fontsize=8,
        parse_math=False,
        usetex=False,
        bbox={"boxstyle": "round,pad=0.05", "facecolor": "white", "edgecolor": "none", "alpha": 0.7},
        zorder=2.5,
    )


def layout(graph: LabelledGraph) -> Floats:
    """The same positions every time. Components lie in rows, the largest first."""
    network = nx.empty_graph(len(graph.labels))
    network.add_edges_from((u, v) for u, v in graph.edges.tolist() if u != v)
    points = np.zeros((len(network), 2))
    components = sorted(map(sorted, nx.connected_components(network)), key=len, reverse=True)
    row_width = 1.15 * math.sqrt(len(network)) + 1
    left = top = height = 0.0
    for component in components:
        side = math.sqrt(len(component)) - 1
        if left + side > row_width:
            left, top, height = 0.0, top - height - 1, 0.0
        unit = _component_layout(network, component)
        points[component] = (unit + 1) * side / 2 + (left, top - side)
        left, height = left + side + 1, max(height, side)
    return points


def _component_layout(network: nx.Graph, component: list[int]) -> Floats:
    if len(component) == 1:
        return np.zeros((1, 2))
    part = nx.empty_graph(component)
    part.add_edges_from(network.edges(component))
    places = nx.kamada_kawai_layout(part) if len(part) <= 400 else nx.spring_layout(part, seed=0)
    return np.array([places[vertex] for vertex in component])


def _curves(edges: Edges, points: Floats) -> list[Floats]:
    """A line for each edge. Parallel edges fan out, and loops are circles."""
    copies = defaultdict(list)
    for index, (u, v) in enumerate(edges.tolist()):
        copies[min(u, v), max(u, v)].append(index)
    curves = list(points[edges])
    along = np.linspace(0, 1, 25)[:, None]
    circle = np.hstack([np.sin(2 * np.pi * along), np.cos(2 * np.pi * along) - 1])
    extent = (np.ptp(points, axis=0).max() if len(points) else 0) or 1
    for (u, v), indices in copies.items():
        for copy, index in enumerate(indices):
            if u == v:
                curves[index] = points[u] + circle * extent * 0.03 * (2 - 1 / (copy + 1))
            elif len(indices) > 1:
                dx, dy = points[v] - points[u]
                bend = (copy / (len(indices) - 1) - 0.5) * along * (1 - along)
                curves[index] = points[u] + along * (dx, dy) + bend * (-dy, dx)
    return curves


def check_drawable(graph: LabelledGraph) -> None:
    if len(graph.labels) > MAX_VERTICES or len(graph.edges) > MAX_EDGES:
        raise InputError(
            f"a drawing holds at most {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges,"
            f" but this graph has {len(graph.labels):,} and {len(graph.edges):,}"
        )


def picture_format(path: str) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _UNDATED:
        raise InputError("the name of a drawing must end in .pdf, .png or .svg", path)
    return suffix


def save_drawing(
    path: str, graph: LabelledGraph, solution: Collection[int], cycle: Sequence[int], title: str
) -> None:
    kind = picture_format(path)
    content = io.BytesIO()
    with mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "ftfvs"}):
        inches = float(np.clip(1.1 * math.sqrt(len(graph.labels)), 4.5, 10))
        figure = Figure(figsize=(inches, inches), layout="constrained")
        ax = figure.add_subplot()
        draw_solution(ax, graph, solution, cycle=cycle)
        ax.set_title(title, fontsize=10, parse_math=False)
        figure.savefig(content, format=kind, dpi=200, metadata=_UNDATED[kind], bbox_inches="tight")
    write_file(path, content.getvalue())
