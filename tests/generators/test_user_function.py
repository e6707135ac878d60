import random
import sys

import pytest

from ftfvs.errors import InputError
from ftfvs.families import check_parameters, find_generator, generate, generator_names

SOURCE = '''
import random
import networkx as nx

def seeded(n, seed):
    """A tree."""
    return nx.random_labeled_tree(n, seed=seed)

def unseeded(n):
    print("noise")
    return nx.Graph((v, random.randrange(v)) for v in range(1, n))

def repeats(): return nx.MultiGraph({"b": ["a", "a"], "alone": []})
def directed(): return nx.DiGraph([(0, 1)])
def alike(): return nx.Graph([(1, "1")])
def a_list(): return [(0, 1)]
def fails(): return 1 / 0
def exits(): raise SystemExit(3)
'''


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "own_graphs.py").write_text(SOURCE)
    yield tmp_path
    sys.modules.pop("own_graphs", None)


@pytest.mark.parametrize("function", ["seeded", "unseeded"])
def test_the_seed_decides_the_graph(folder, function, capsys):
    state, path = random.getstate(), sys.path[:]
    first, again, other = (
        generate(f"own_graphs:{function}", {"n": 30}, seed, folder).graph.edges.tolist()
        for seed in (2**40 + 1, 2**40 + 1, 2)
    )
    assert first == again != other
    assert (random.getstate(), sys.path, capsys.readouterr().out) == (state, path, "")


def test_parallel_edges_and_isolated_vertices_stay(folder):
    graph = generate("own_graphs:repeats", {}, 0, folder).graph
    assert (graph.labels, graph.edges.tolist()) == (["a", "b", "alone"], [[0, 1], [0, 1]])


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        ("directed", "directed graph"),
        ("alike", "print alike"),
        ("a_list", "not list"),
        ("fails", "ZeroDivisionError"),
        ("exits", "SystemExit"),
        ("absent", "cannot be loaded"),
        ("random", "cannot be loaded"),
    ],
)
def test_a_faulty_function_is_named(folder, function, cause):
    with pytest.raises(InputError, match=f"own_graphs:{function}.*{cause}"):
        generate(f"own_graphs:{function}", {}, 0, folder)


@pytest.mark.parametrize(
    ("parameters", "cause"), [({}, "missing"), ({"nn": 1}, "nearest is 'n'"), ({"n": 1, "seed": 1}, "seed")]
)
def test_keys_are_checked_against_the_signature(folder, parameters, cause):
    with pytest.raises(InputError, match=cause):
        check_parameters("own_graphs:seeded", parameters, folder)


def test_a_package_adds_generators_but_replaces_none(folder, monkeypatch):
    metadata = folder / "own_graphs-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: own-graphs\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text(
        "[ftfvs.generators]\ntree = own_graphs:seeded\ngnp = own_graphs:fails\n"
    )
    monkeypatch.syspath_prepend(folder)
    assert "tree" in generator_names()
    assert find_generator("tree").summary == "A tree."
    assert len(generate("tree", {"n": 9}).graph.edges) == 8
    assert len(generate("gnp", {"n": 4, "p": 1}).graph.edges) == 6
