from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from ftfvs.families import generate, make_weights


def network(generator, seed=0, **parameters):
    graph = generate(generator, parameters, seed).graph
    result = nx.MultiGraph()
    result.add_nodes_from(range(len(graph.labels)))
    result.add_edges_from(graph.edges.tolist())
    return result


def is_simple(graph):
    return nx.Graph(graph).number_of_edges() == graph.number_of_edges() and not nx.number_of_selfloops(graph)


@pytest.mark.parametrize(("n", "m"), [(1, 0), (2, 1), (7, 21), (30, 400), (20_000, 300)])
def test_gnm_is_simple_with_exactly_m_edges(n, m):
    graph = network("gnm", n=n, m=m)
    assert (len(graph), graph.number_of_edges(), is_simple(graph)) == (n, m, True)


def test_gnp_gives_each_graph_its_probability():
    drawn = Counter(tuple(network("gnp", seed, n=3, p=0.3).edges()) for seed in range(2000))
    graphs = [edges for m in range(4) for edges in combinations(combinations(range(3), 2), m)]
    expected = [2000 * 0.3 ** len(edges) * 0.7 ** (3 - len(edges)) for edges in graphs]
    assert chisquare([drawn[edges] for edges in graphs], expected).pvalue > 0.001


@pytest.mark.parametrize(("n", "degree"), [(1, 0), (10, 3), (9, 4), (40, 37), (12, 11)])
def test_regular_graphs_are_regular(n, degree):
    graph = network("regular", n=n, degree=degree)
    assert is_simple(graph)
    assert [d for _, d in graph.degree] == [degree] * n


def test_preferential_attachment_grows_hubs():
    graph = network("preferential", n=1000, attach=2)
    assert is_simple(graph)
    assert max(d for _, d in graph.degree) > 30


def test_geometric_joins_exactly_the_near_points():
    points = dict(enumerate(np.random.default_rng(4).random((60, 2)).tolist()))
    expected = nx.random_geometric_graph(60, 0.2, pos=points)
    assert sorted(network("geometric", 4, n=60, radius=0.2).edges()) == sorted(expected.edges)


@pytest.mark.parametrize(
    ("n", "m", "parallel", "distinct"),
    [(50, 100, 0.2, 80), (50, 100, 0, 100), (9, 4, 0.1, 3), (3, 20, 0.1, 3), (5, 6, 1, 1), (5, 0, 0.5, 0)],
)
def test_multigraph_repeats_its_share_and_has_no_loop(n, m, parallel, distinct):
    graph = network("multigraph", n=n, m=m, parallel=parallel)
    assert (graph.number_of_edges(), nx.Graph(graph).number_of_edges()) == (m, distinct)
    assert nx.number_of_selfloops(graph) == 0


@pytest.mark.parametrize(
    ("generator", "parameters", "expected"),
    [
        ("grid", {"rows": 3, "columns": 5}, nx.grid_2d_graph(3, 5)),
        ("grid", {"rows": 4, "columns": 1}, nx.path_graph(4)),
        ("wheel", {"n": 9}, nx.wheel_graph(9)),
        ("cycle", {"n": 7}, nx.cycle_graph(7)),
    ],
)
def test_fixed_shapes(generator, parameters, expected):
    assert nx.is_isomorphic(network(generator, **parameters), nx.MultiGraph(expected))


def test_a_real_network_keeps_its_names():
    graph = generate("real", {"name": "davis"}).graph
    edges = {frozenset(graph.labels[v].replace("_", " ") for v in edge) for edge in graph.edges}
    assert edges == set(map(frozenset, nx.davis_southern_women_graph().edges))


def test_weight_schemes():
    graph = generate("gnm", {"n": 5000, "m": 5000}).graph
    assert set(make_weights("unit", graph)) == {1}
    assert set(make_weights("uniform", graph)) == set(range(1, 101))
    assert make_weights("degree", graph).tolist() == [
        max(d, 1) for _, d in network("gnm", n=5000, m=5000).degree
    ]
    heavy = make_weights("heavy-tailed", graph)
    assert heavy.min() == 1
    assert np.mean(heavy >= 10) == pytest.approx(0.1, abs=0.02)
    assert make_weights("uniform", graph, 1).tolist() != make_weights("uniform", graph, 2).tolist()
