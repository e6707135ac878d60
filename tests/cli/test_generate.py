import json
import shlex
from pathlib import Path

import networkx as nx
import pytest

from ftfvs import families
from ftfvs.cli import main
from ftfvs.cli.generate import EXAMPLES
from ftfvs.formats import read_graphs, read_weights
from ftfvs.verify import offending_cycle


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def generate(line):
    return main(["generate", *shlex.split(line)])


def test_the_examples_in_the_help_run():
    lines = [line.split("generate")[1].split("|")[0] for line in EXAMPLES.splitlines() if "generate " in line]
    assert [generate(line) for line in lines] == [0] * 5


def test_writes_an_edge_list_that_the_seed_decides(capsys):
    for name, seed in [("a", 1), ("b", 1), ("c", 2)]:
        assert generate(f"gnm n=1e2 m=60 --seed {seed} --output {name}") == 0
    assert Path("a").read_bytes() == Path("b").read_bytes() != Path("c").read_bytes()
    plain = nx.read_edgelist("a")
    assert plain.number_of_edges() == 60
    printed = capsys.readouterr()
    assert printed.out == ""
    assert f"a: isolated vertices: {100 - len(plain)};" in printed.err


@pytest.mark.parametrize("name", ["g.txt", "g.gr", "g.gml", "g.metis", "g.s6", "g.csv.gz"])
def test_weights_and_certificate_use_the_labels_of_the_file(name):
    assert (
        generate(f"planted n=30 k=5 --output {name} --weights degree --weights-output w --certificate c") == 0
    )
    graph = read_graphs(name)[0].graph
    assert read_weights("w", graph.labels).tolist() == families.make_weights("degree", graph).tolist()
    proof = json.loads(Path("c").read_text())
    solution = [list(graph.labels).index(proof["labels"][v]) for v in proof["solution"]]
    assert offending_cycle(graph.instance(), solution) is None
    assert len(solution) == proof["planted_optimum"] == 5


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("regular n=5 degree=3", "must be even"),
        ("gnp n=5 0.5", "expected KEY=VALUE"),
        ("gnp n=5 n=6 p=1", "given twice"),
        ("cycle n=5 --weights uniform", "--weights-output"),
        ("cycle n=5 --weights uniform --weights-output ./out", "a file of their own"),
        ("cycle n=5 --certificate c", "no certificate"),
        ("cycle n=5 --format gmll", "nearest is 'gml'"),
        ("multigraph n=5 m=20 --format gr", "parallel edges"),
    ],
)
def test_bad_input_writes_nothing(line, cause, capsys):
    assert generate(f"{line} --output out") == 2
    assert cause in capsys.readouterr().err
    assert list(Path().iterdir()) == []
