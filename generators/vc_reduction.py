"""The paper's reduction from vertex cover: OPT(H) = VC(G) + 2.

H is a simple graph G, an apex r joined to all of it, and a triangle r, s, t.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ftfvs.families.spec import CERTIFICATE_VERSION, Generated, GeneratorSpec, Size
from ftfvs.instance import Edges, LabelledGraph, as_edges

from . import gnp
from .minimum_cover import minimum_cover


def size_over(n: int, m: int) -> Size:
    return Size(n + 3, m + n + 3)


def complement(graph: LabelledGraph) -> LabelledGraph:
    absent = ~np.tri(len(graph.labels), dtype=np.bool_)
    absent[graph.edges.min(axis=1), graph.edges.max(axis=1)] = False
    return LabelledGraph(graph.labels, as_edges(np.argwhere(absent)))


def reduction_of(simple: LabelledGraph) -> Generated:
    """G keeps its vertex numbers; r, s and t come last. The cover is a fact only where it was proved."""
    n = len(simple.labels)
    r, s, t = range(n, n + 3)
    added, taken = ["r", "s", "t"], set(simple.labels)
    while taken.intersection(added):
        added = [f"{label}_" for label in added]
    spokes = np.column_stack([np.arange(n), np.full(n, r)])
    edges = as_edges(np.vstack([simple.edges, spokes, [(r, s), (s, t), (r, t)]]))
    cover = minimum_cover(simple.edges)
    if cover is not None and not _covers(cover, simple.edges):
        raise RuntimeError("the computed vertex cover misses an edge")
    certificate = {"kind": "vertex-cover", "version": CERTIFICATE_VERSION, "vertices": n, "cover": cover}
    facts = {} if cover is None else {"vertex_cover": len(cover)}
    return Generated(LabelledGraph([*simple.labels, *added], edges), certificate, facts)


def maps_to_cover(certificate: Mapping[str, Any], edges: Edges, solution: Collection[int]) -> bool:
    """Whether a solution of H, less r, s and t, is a cover of G that is smaller by two or more.

    The paper assumes that it holds r. One without r holds s, t and both ends of every edge of G.
    """
    n = certificate["vertices"]
    cover = [v for v in solution if v < n]
    return len(cover) <= len(solution) - 2 and _covers(cover, edges[edges.max(axis=1) < n])


def _covers(vertices: list[int], edges: Edges) -> bool:
    return bool(np.isin(edges, vertices).any(axis=1).all())


def size(n: int, p: float) -> Size:
    return size_over(*gnp.size(n, p))


def build(seed: int, n: int, p: float) -> Generated:
    return reduction_of(gnp.build(seed, n, p).graph)


GENERATOR = GeneratorSpec(
    "the paper's reduction over G(n, p); the optimum is its vertex cover plus 2",
    gnp.GENERATOR.keys,
    size,
    build,
)
