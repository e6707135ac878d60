"""Experiments built by hand, with times from a known truth plus seeded noise."""

import random
from dataclasses import replace

from ftfvs.analysis.compare import INTERLEAVED
from ftfvs.records import Experiment, InstanceRecord, RunRecord


def experiment(change=None, *, noise=0.0, seed=0, count=8, repeats=1, families="ab", rounds=None, **fields):
    """Solver `s` on families of `count` instances. `change(run)` gives the run to store in its place."""
    rng = random.Random(seed)
    instances, runs = [], []
    for family in families:
        for index in range(count):
            name = f"{family}/{index}"
            sizes = {"faults": 1, "vertices": 50, "edges": 90}
            instances.append(
                InstanceRecord(
                    family=family, instance=name, key=name, graph_key=name, generator="gnm", **sizes
                )
            )
            for repeat in range(repeats):
                run = RunRecord(
                    family=family,
                    instance=name,
                    solver="s",
                    repeat=repeat,
                    worker=repeat if rounds else 0,
                    time_limit=10,
                    status="feasible",
                    weight=20.0 + index,
                    seconds=0.02 * (index + 1),
                    cpu_seconds=0.02 * (index + 1),
                    queued_seconds=0.0,
                    probe_seconds=0.0004,
                    peak_mb=50.0,
                    counters={"nodes": 100},
                    machine="one",
                )
                run = slowed(replace(run, **fields), rng.lognormvariate(0, noise))
                runs.append(change(run) if change else run)
    manifest = {INTERLEAVED: {"session": "x", "looks": rounds}} if rounds else {}
    return Experiment(manifest, instances, runs)


def slowed(run, factor):
    return replace(run, seconds=run.seconds * factor, cpu_seconds=run.cpu_seconds * factor)


def on(prefix, factor=1.0, **fields):
    """A change to the runs of the instances whose names start with `prefix`."""
    return lambda run: slowed(replace(run, **fields), factor) if run.instance.startswith(prefix) else run


def regressions(comparison):
    return {(row.family, check) for row in comparison.rows for check in row.regressions}
