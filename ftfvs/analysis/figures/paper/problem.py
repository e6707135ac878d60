"""One small graph that shows what the problem is."""

from collections import defaultdict
from itertools import chain, combinations, islice
from operator import itemgetter

import networkx as nx
import numpy as np
import pandas as pd

from ftfvs.analysis.figures.canvas.layout import CaptionedFigure, FigureLayout, NoData
from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.api import drawing
from ftfvs.api.drawing import CHOSEN_COLOUR, CYCLE_COLOUR, draw_solution
from ftfvs.instance import Edges, Floats, Instance, LabelledGraph, as_edges
from ftfvs.records import DRAWABLE_EDGES, DRAWABLE_VERTICES, InstanceRecord
from ftfvs.verify import offending_cycle

IDEAL_VERTICES, IDEAL_EDGES = 14, 21
# How many graphs of a generator are judged, how many in all are laid out and searched, and the sets tried.
MOST_JUDGED, MOST_LAID_OUT, MOST_SEARCHED, MOST_SETS = 8, 5, 3, 10_000


def draw_problem(data: PlotData) -> CaptionedFigure:
    for record, graph, positions in _clearest_graphs(data)[:MOST_SEARCHED]:
        plain = _least_solution(data, record, graph.instance(faults=0))
        tolerant = _least_solution(data, record, graph.instance(faults=1))
        if plain is not None and tolerant is not None:
            return _draw(data, record, graph, positions, (plain, tolerant))
    raise NoData("no small graph has proved optima at d = 0 and d = 1; give its family `faults: [0, 1]`")


def _draw(
    data: PlotData,
    record: InstanceRecord,
    graph: LabelledGraph,
    positions: Floats,
    sets: tuple[list[int], list[int]],
) -> CaptionedFigure:
    layout = FigureLayout(data.settings, 2, narrowest=8, wide=False)
    # Every vertex of a least feedback vertex set is alone on some cycle.
    cycle = offending_cycle(graph.instance(faults=1), sets[0]) or []
    width, height = np.ptp(positions, axis=0)
    for faults, (axes, chosen) in enumerate(zip(layout.panels, sets, strict=True)):
        draw_solution(
            axes, graph, chosen, positions, labels=False, cycle=() if faults else cycle, vertex_size=6
        )
        axes.set_title(f"$d$ = {faults}: {len(chosen)} chosen")
        layout.heights[axes] = min(layout.panel_width / layout.em, 20) * max(height / width, 0.6)
    layout.add_legend_entry(
        "chosen", marker="s", linestyle="none", color="0.2", markerfacecolor=CHOSEN_COLOUR, markersize=6
    )
    layout.add_legend_entry("a cycle that is hit only once", color=CYCLE_COLOUR, linewidth=2.2)
    caption = (
        f"One graph with {record.vertices} vertices and {record.edges} edges ({record.instance}, with unit "
        f"weights). (a) A least feedback vertex set, of size {len(sets[0])}, hits every cycle, but the bold "
        "cycle is left whole if its one chosen vertex fails. (b) A least fault tolerant feedback vertex set, "
        f"of size {len(sets[1])}, hits every cycle at least twice."
    )
    vertices = range(record.vertices)
    network = nx.MultiGraph(graph.edges.tolist())
    table = {
        "vertex": vertices,
        "x": positions[:, 0],
        "y": positions[:, 1],
        "neighbours": [" ".join(str(other) for _, other in network.edges([v])) for v in vertices],
        **{f"chosen_at_{faults}": [v in chosen for v in vertices] for faults, chosen in enumerate(sets)},
    }
    return layout.finish(caption, pd.DataFrame(table))


def _clearest_graphs(data: PlotData) -> list[tuple[InstanceRecord, LabelledGraph, Floats]]:
    laid_out = []
    for record in _candidates(data)[:MOST_LAID_OUT]:
        graph = LabelledGraph(list(map(str, range(record.vertices))), as_edges(record.edge_list or ()))
        laid_out.append((record, graph, _upright(drawing.layout(graph), graph.edges)))
    if not laid_out:
        raise NoData(
            f"no instance of at most {DRAWABLE_VERTICES} vertices and {DRAWABLE_EDGES} edges has a cycle "
            "and no self-loop"
        )
    return sorted(laid_out, key=lambda each: _crossings(each[1].edges, each[2]))


def _candidates(data: PlotData) -> list[InstanceRecord]:
    """The most promising graphs of each generator: some kinds lay out far better than others."""
    small = {record.graph_key: record for record in reversed(data.experiment.instances) if record.edge_list}
    judged: dict[str, list[tuple[tuple[int, ...], InstanceRecord]]] = defaultdict(list)
    for record in sorted(
        small.values(), key=lambda each: abs(each.vertices - IDEAL_VERTICES) + abs(each.edges - IDEAL_EDGES)
    ):
        if len(judged[record.generator]) < MOST_JUDGED:
            network = nx.MultiGraph(list(map(tuple, record.edge_list or ())))
            if not nx.is_forest(network) and not nx.number_of_selfloops(network):
                judged[record.generator].append((_drawbacks(record, network), record))
    best = [pair for pairs in judged.values() for pair in sorted(pairs, key=itemgetter(0))[:2]]
    return [record for _, record in sorted(best, key=itemgetter(0))]


def _drawbacks(record: InstanceRecord, network: nx.MultiGraph) -> tuple[bool, bool, bool, int]:
    simple = nx.Graph(network)
    scattered = len(simple) < record.vertices or not nx.is_connected(simple)
    leaves_and_hubs = sum(degree == 1 or max(degree - 4, 0) for _, degree in network.degree)
    return scattered, not nx.is_planar(simple), simple.size() < record.edges, leaves_and_hubs


def _upright(positions: Floats, edges: Edges) -> Floats:
    """Turned so that edges run along the page's sides and it lies flat; rounded, to be repeatable."""
    points = (positions - positions.mean(axis=0)) @ np.array([1, 1j])
    points *= np.exp(-0.25j * np.angle(np.sum(np.diff(points[edges]) ** 4)))
    upright = np.column_stack([points.real, points.imag]).round(2)
    width, height = np.ptp(upright, axis=0)
    return upright[:, ::-1] if height > width else upright


def _crossings(edges: Edges, positions: Floats) -> int:
    start, end = (positions @ np.array([1, 1j]))[edges].T
    sides = [
        ((point[None, :] - start[:, None]) * (end - start).conj()[:, None]).imag for point in (start, end)
    ]
    separates = sides[0] * sides[1] < -1e-9
    return int(np.sum(separates & separates.T)) // 2


def _least_solution(data: PlotData, record: InstanceRecord, instance: Instance) -> list[int] | None:
    """From the records where it is proved, else by trying the sets from the smallest up."""
    runs = data.runs[(data.runs.graph_key == record.graph_key) & (data.runs.faults == instance.faults)]
    proved = runs[(runs.weight == runs.optimum) & ~runs.weighted].solution.dropna()
    if len(proved):
        return list(proved.iloc[0])
    sets = chain.from_iterable(combinations(range(instance.n), size) for size in range(instance.n + 1))
    return next((list(each) for each in islice(sets, MOST_SETS) if not offending_cycle(instance, each)), None)
