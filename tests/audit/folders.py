"""A small finished experiment, and ways to tamper with it."""

import argparse
import gzip
import json
from dataclasses import replace
from importlib import import_module

from ftfvs.api.certify import write_certificate
from ftfvs.records import certificate_file, write_experiment
from tests.harness.experiments import carry_out

CONFIG = """\
solvers: [approx, brute]
families:
  random: {generator: gnm, parameters: {n: 9, m: 13}, weights: uniform, faults: [1, 3], count: 2}
  planted: {generator: planted, parameters: {n: 10, k: 3}}
  cover: {generator: vc-reduction, parameters: {n: 6, p: 0.5}}
  lab: {files: graphs, weights: weights.txt}
"""
LAB = "lab/bow tie.csv"


def make_experiment(project):
    (project / "graphs").mkdir()
    edges = 'source,target\nb,a\na,c\nc,b\nc,New York\nNew York,"é,1"\n"é,1",c\n'
    (project / "graphs" / "bow tie.csv").write_text(edges, encoding="utf-8")
    weights = 'label,weight\na,0.1\nb,0.2\nc,1.125\nNew York,2\n"é,1",3\n'
    (project / "weights.txt").write_text(weights, encoding="utf-8")
    experiment = carry_out(project, CONFIG)
    # Two vertices of a triangle weigh at least twice its lightest one.
    *others, lab = experiment.instances
    lab = replace(lab, certified_bound=0.2)
    rows = [{"kind": "cycle", "vertices": ["a", "b", "c"], "multiplier": 1}]
    header = {"format": "ftfvs-bound", "version": 1, "faults": 1, "denominator": 10}
    write_certificate(certificate_file(project / "out", lab), header | {"rows": rows})
    write_experiment(project / "out", replace(experiment, instances=[*others, lab]))


def command(capsys, name, *arguments):
    """Its exit status, and what it printed."""
    module, parser = import_module(f"ftfvs.cli.{name}"), argparse.ArgumentParser()
    module.add_arguments(parser)
    status = module.run(parser.parse_args(list(map(str, arguments))))
    return status, capsys.readouterr().out


def edit_records(folder, where, change):
    """Updates the rows that hold all of `where`, or drops them if `change` is None."""
    path = folder / "records.jsonl.gz"
    rows = [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]
    chosen = [row for row in rows if where.items() <= row.items()]
    assert chosen
    for row in chosen:
        rows.remove(row) if change is None else row.update(change(row) if callable(change) else change)
    path.write_bytes(gzip.compress("".join(json.dumps(row) + "\n" for row in rows).encode()))
    return chosen


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def files_below(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
