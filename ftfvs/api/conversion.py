"""Between networkx's graphs and ours. A user's graph is only ever read."""

import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx

from ftfvs.errors import InputError
from ftfvs.formats.repeats import irregularities
from ftfvs.instance import Edges, LabelledGraph, as_edges

_CONVERSIONS = {
    "igraph": "G.to_networkx()",
    "networkit": "networkit.nxadapter.nk2nx(G)",
    "pandas": "networkx.from_pandas_edgelist(G)",
    "scipy": "networkx.from_scipy_sparse_array(G)",
    "numpy": "networkx.from_numpy_array(G)",
}


def number_nodes(network: nx.Graph) -> dict[Any, int]:
    if not isinstance(network, nx.Graph):
        raise TypeError(f"expected a networkx Graph or MultiGraph, not {_describe(network)}")
    if network.is_directed():
        raise InputError("the graph is directed, and the problem is not; pass G.to_undirected()")
    return {node: index for index, node in enumerate(network)}


def _describe(value: object) -> str:
    """What was passed in place of a graph, with the way to make one of it."""
    kind = type(value).__name__
    if isinstance(value, str) or hasattr(value, "__fspath__"):
        return f"{kind}; ftfvs.read_graph reads a file"
    for base in type(value).__mro__:
        if (package := base.__module__.partition(".")[0]) in _CONVERSIONS:
            return f"{package}'s {kind}; convert it with {_CONVERSIONS[package]}"
    return kind


def edges_of(network: nx.Graph, number: Mapping[Any, int]) -> Edges:
    return as_edges([number[end] for edge in network.edges() for end in edge])


def vertices_of(nodes: Iterable[Hashable], number: Mapping[Any, int]) -> list[int]:
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise TypeError(f"expected a collection of nodes, not {nodes!r}")
    try:
        return [number[node] for node in nodes]
    except KeyError as error:
        missing = error.args[0]
        alike = next((node for node in number if str(node) == str(missing)), None)
        hint = "" if alike is None else f", though it has {alike!r}"
        raise InputError(f"unknown vertex {missing!r}: the graph has no such node{hint}") from None


def weights_of(network: nx.Graph, attribute: str) -> list[float]:
    if not isinstance(attribute, str):
        kind = type(attribute).__name__
        raise TypeError(f"weight must name a node attribute, not be a {kind}; see nx.set_node_attributes")
    weights = []
    for node, data in network.nodes(data=True):
        if attribute not in data:
            raise InputError(f"node {node!r} has no attribute {attribute!r}; every node needs a weight")
        weight = _as_float(data[attribute])
        if not 0 < weight < math.inf:
            cause = f"must be a positive, finite number, not {data[attribute]!r}"
            raise InputError(f"the weight {attribute!r} of node {node!r} {cause}")
        weights.append(weight)
    return weights


def _as_float(value: object) -> float:
    try:
        return float(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def to_networkx(graph: LabelledGraph, attributes: Mapping[str, Iterable[object]] | None = None) -> nx.Graph:
    """`attributes` hold a value for each vertex, or None where it has none."""
    network = nx.MultiGraph() if any(irregularities(graph.edges)) else nx.Graph()
    network.add_nodes_from(graph.labels)
    network.add_edges_from((graph.labels[u], graph.labels[v]) for u, v in graph.edges.tolist())
    for name, values in (attributes or {}).items():
        given = {label: value for label, value in zip(graph.labels, values, strict=True) if value is not None}
        nx.set_node_attributes(network, given, name)
    return network
