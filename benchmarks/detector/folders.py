"""How much the machine drifts between two folders, and what `ftfvs compare` makes of it.

A folder is 60 runs of one solver by a new worker. Every two folders of a solver are compared in both
orders: as they are, and with NEW's times multiplied by 1.35. Record at several times of day.
"""

import shutil
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from itertools import permutations
from math import log
from pathlib import Path

import numpy as np

from ftfvs.analysis.compare import compare
from ftfvs.analysis.compare.conditions import own_seconds
from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.harness.build import build_solvers
from ftfvs.harness.config.loading import parse_config
from ftfvs.harness.execution.runner import Runner
from ftfvs.harness.instances.building import build_instance
from ftfvs.harness.instances.specs import plan_instances
from ftfvs.harness.launch import PACKAGE
from ftfvs.records import Experiment, RunRecord, read_experiment, write_experiment

SLOWDOWN = 1.35
REPEATS = 3
SOLVERS = {
    "heur": {"command": ["./heur"], "build": ["make"], "options": {"steps": 120}},
    "python": {"command": [sys.executable, "-S", "greedy_command.py"]},
    "approx": {},
    "local": {"options": {"steps": 1_000_000}},
}
VERTICES = {"heur": 400, "python": 100, "approx": 6000, "local": 100}
FAMILIES = {
    name: {"generator": "gnm", "parameters": {"n": n, "m": 2 * n}, "count": 20, "solvers": [name]}
    for name, n in VERTICES.items()
}


def record(store: Path, trials: int) -> None:
    if not trials:
        return
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(PACKAGE.parent / "examples" / "anytime", scratch, dirs_exist_ok=True)
        shutil.copy(PACKAGE.parent / "examples" / "greedy_command.py", scratch)
        config = parse_config({"solvers": SOLVERS, "families": FAMILIES}, Path(scratch), "drift")
        build_solvers(config.solvers.values())
        built = [build_instance(spec) for spec in plan_instances(config)]
        for name in [*SOLVERS] * trials:
            own = [instance for instance in built if instance.record.family == name]
            with Runner(config.solvers[name]) as runner:
                runs = [runner.run(one, config.limits, r, r) for one in own for r in range(REPEATS)]
            experiment = Experiment({}, [instance.record for instance in own], runs)
            write_experiment(store / name / str(time.time_ns()), experiment)


def judge(store: Path) -> bool:
    rows, met, by_loop = [], True, Counter[str]()
    for name in SOLVERS:
        folders = [read_experiment(path) for path in sorted(store.glob(f"{name}/*"))]
        if len(folders) < 3:
            raise SystemExit(f"{store} needs three folders of {name} at least")
        counts = _count_verdicts(folders)
        by_loop += _count_verdicts([*map(_without_page_probe, folders)])
        rows.append([name, str(len(folders)), *_describe_drift(folders), *_shares(counts)])
        met &= 20 * max(counts["alarms"], counts["all"] - counts["caught"]) <= counts["all"]
    rows.append(["all, by the loop alone", *[""] * 5, *_shares(by_loop)])
    headings = ["Solver", "Folders", "Drift", "Share of probe", "Unexplained", "Probe's spread"]
    headings += ["False alarms", "Undecided", f"{SLOWDOWN}x caught"]
    print(markdown_table(headings, rows, [False, *[True] * 8]))
    return met


def _count_verdicts(folders: list[Experiment]) -> Counter[str]:
    counts = Counter[str]()
    for base, new in permutations(folders, 2):
        same = compare(base, new)
        slower = compare(base, replace(new, runs=[*map(_slow_down, new.runs)]))
        counts.update(all=1, alarms=same.regressed, undecided=same.undecided, caught=slower.regressed)
    return counts


def _shares(counts: Counter[str]) -> list[str]:
    return [f"{counts[key]:,} of {counts['all']:,}" for key in ("alarms", "undecided", "caught")]


def _without_page_probe(folder: Experiment) -> Experiment:
    return replace(folder, runs=[replace(run, page_probe_seconds=None) for run in folder.runs])


def _slow_down(run: RunRecord) -> RunRecord:
    seconds = (run.seconds or 0) + (SLOWDOWN - 1) * own_seconds(run)
    return replace(run, seconds=seconds, cpu_seconds=SLOWDOWN * (run.cpu_seconds or 0))


def _describe_drift(folders: list[Experiment]) -> list[str]:
    """Two folders' log ratio: its spread, its slope on the probe's, and the rest. Then the probe's spread."""
    times = np.array([np.mean([log(own_seconds(run)) for run in one.runs]) for one in folders])
    probe_times = np.log([[run.page_probe_seconds or 1 for run in one.runs] for one in folders])
    probes, within = probe_times.mean(axis=1), probe_times.std(axis=1).mean()
    slope = np.polyfit(probes, times, 1)[0]
    drift, unexplained = np.std(times, ddof=1), np.std(times - slope * probes, ddof=2)
    return [f"{np.sqrt(2) * drift:.1%}", f"{slope:.2f}", f"{np.sqrt(2) * unexplained:.1%}", f"{within:.0%}"]
