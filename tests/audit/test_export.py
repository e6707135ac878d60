import csv
import shutil
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

from ftfvs import families
from ftfvs.audit.plain_files import read_plain_instance, read_plain_solution, write_plain_instance
from ftfvs.cli import main
from ftfvs.errors import InputError
from ftfvs.records import RunRecord
from tests.audit.folders import LAB, command, edit_manifest, edit_records, files_below
from tests.harness.experiments import built_from
from tests.support import random_instance


@pytest.fixture
def export(folder, capsys):
    before = files_below(folder.parent)
    assert command(capsys, "export", folder, "--output", "plain")[0] == 0
    assert files_below(folder.parent) == before
    return Path("plain")


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_other_tools_read_the_plain_files(export, capsys):
    instances = {row["instance"]: row for row in table(export / "index.csv")}
    solved = [row for row in table(export / "solutions.csv") if row["solution"]]
    assert len(instances) == 7 and len(solved) >= 10
    for run in solved:
        row = instances[run["instance"]]
        files = [str(export / name) for name in (row["graph"], run["solution"], row["weights"])]
        assert main(["verify", *files[:2], "--weights", files[2], "--faults", row["faults"]]) == 0
        assert f"weight {run['weight']}\n" in capsys.readouterr().out
        if row["family"] != "lab":
            assert nx.read_edgelist(files[0]).number_of_edges() == int(row["edges"])


def test_an_export_is_enough_after_the_random_graphs_have_changed(folder, export, capsys, monkeypatch):
    generate = families.generate
    monkeypatch.setattr(families, "generate", lambda name, keys, seed, _: generate(name, keys, seed + 1))
    shutil.rmtree(folder.parent / "graphs")
    assert command(capsys, "check", folder)[0] == 1  # with the same versions, nothing explains it
    edit_manifest(folder, lambda manifest: manifest["packages"].update(networkx="2.0"))
    status, said = command(capsys, "check", folder)
    assert status == 2 and "perhaps because of networkx" in said
    for arguments in ([folder, "--export", export], [export]):
        status, said = command(capsys, "check", "--strict", *arguments)
        assert status == 0 and "7 instance digests" in said and "2 planted facts" in said
    edit_records(folder, {"kind": "instance", "family": "cover"}, {"facts": {"vertex_cover": 1}})
    export.rename(folder / "supplement")
    assert "its vertex_cover is 1, but the proof gives" in command(capsys, "check", folder)[1]


@pytest.mark.parametrize(
    ("pattern", "old", "new", "cause"),
    [
        ("instances/lab*/graph.txt", "a c", "b c", "its digest differs"),
        ("instances/lab*/weights.txt", "0.1", "0.15", "its digest differs"),
        ("instances/lab*/brute*", "a\n", "", "not the stored solution"),
        ("instances/lab*/certificate.json", '"multiplier": 1', '"multiplier": 0', "proves only 0"),
        ("instances/lab*/details.json", '"labels": [', '"labels": [1, ', "malformed"),
        ("solutions.csv", "3.225", "3", "does not list the stored records"),
    ],
)
def test_a_changed_export_is_caught(export, capsys, pattern, old, new, cause):
    (path,) = export.glob(pattern)
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    status, said = command(capsys, "check", export)
    assert status == 1 and cause in said


def test_a_false_solution_is_not_exported_and_no_folder_is_overwritten(folder, capsys):
    edit_records(folder, {"instance": LAB, "solver": "brute"}, {"solution": [0]})
    assert command(capsys, "export", folder, "--output", "plain")[0] == 1
    assert [path.name for path in Path("plain").glob("instances/lab*/*.sol")] == ["approx.0.sol"]
    with pytest.raises(InputError, match="there already"):
        command(capsys, "export", folder, "--output", "plain")


@pytest.mark.parametrize("seed", range(40))
def test_any_instance_comes_back_exactly_and_stays_inside(tmp_path, seed):
    instance = random_instance(seed, weighted=True)
    odd = ["source", "target", "# x", "a b", '"', "1,5", "007", "%", "label", "two\nlines", "", "e\u0301"]
    labels = (odd * 2)[seed % 12 :][: instance.n] if seed % 3 else list(map(str, range(instance.n)))[::-1]
    edges = instance.edges.tolist() + instance.edges[:, ::-1].tolist() * (seed % 2)
    built = built_from(edges, labels, instance.weights)
    built = replace(built, record=replace(built.record, instance="../../x"))
    run = RunRecord(
        family="f", instance="../../x", solver="/a", time_limit=1, status="feasible", solution=[0, 1]
    )
    write_plain_instance(tmp_path, built, [run])
    back = read_plain_instance(tmp_path, built.record)
    assert (back.labels, back.instance.edges.tolist()) == (labels, edges)
    assert back.instance.weights.tolist() == instance.weights.tolist()
    assert (
        read_plain_solution(tmp_path, back, run) == [0, 1] and len(files_below(tmp_path / "instances")) == 4
    )
