"""How often `ftfvs regression` raises an alarm, on identical code and on three kinds of bad edit.

A trial edits `approx` in a scratch repository and compares that working tree with its HEAD, at the
default thresholds. Every second trial runs while another process loads all cores in random bursts.
"""

import multiprocessing
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Thread

import numpy as np

from ftfvs.analysis.compare.verdicts import Comparison
from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.harness.config.loading import parse_config
from ftfvs.harness.launch import PACKAGE
from ftfvs.harness.machine import usable_cores
from ftfvs.regression.interleaved import InterleavedComparison
from ftfvs.system import die_with_parent

CONFIG = {
    "solvers": {"approx": {}},
    "families": {"sparse": {"generator": "gnm", "parameters": {"n": [9000, 9500, 10000, 10500], "m": 15000}}},
}

WRAPPER = """

import dataclasses, time

unedited = solve


def solve(instance, control):
    started = time.process_time()
    result = unedited(instance, control)
{edit}
    return result
"""
SLOWER = """\
    end = started + 1.2 * (time.process_time() - started)
    while time.process_time() < end:
        pass"""
HEAVIER = """\
    needless = next((v for v in range(instance.n) if v not in result.solution), 0)
    result = dataclasses.replace(result, solution=result.solution | {needless})"""
WRONG = """\
    if instance.n == 10000:
        result = dataclasses.replace(result, solution=frozenset(sorted(result.solution)[::2]))"""


@dataclass(frozen=True)
class Scenario:
    name: str
    edit: str = ""
    check: str | None = None  # the one that must fire; with none, any alarm counts
    allowed: float = 0  # the share of trials that may end the wrong way

    def alarmed(self, comparison: Comparison) -> bool:
        if self.check is None:
            return comparison.regressed
        return any(self.check in row.regressions for row in comparison.rows)


SCENARIOS = [
    Scenario("identical code", allowed=1 / 20),
    Scenario("20% slower", SLOWER, "time", allowed=1 / 20),
    Scenario("one needless vertex", HEAVIER, "weight"),
    Scenario("wrong on one instance", WRONG, "answers"),
]


@dataclass(frozen=True)
class Trial:
    loaded: bool
    alarmed: bool
    undecided: bool
    pairs: int
    seconds: float


def make_repository(folder: Path) -> None:
    shutil.copytree(PACKAGE, folder / "ftfvs", ignore=shutil.ignore_patterns("__pycache__"))
    identity = ["-c", "user.name=benchmark", "-c", "user.email=", "-c", "commit.gpgSign=false"]
    for command in ["init"], ["add", "."], [*identity, "commit", "--message=Unedited"]:
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)


def burn(parent: int, seed: int) -> None:
    """Sorting frees the interpreter's lock, and competes for cache and memory as well as for cores."""

    def bursts(rng: random.Random) -> None:
        numbers = np.random.default_rng(seed).random(1_000_000)
        while True:
            end = time.monotonic() + rng.uniform(0.1, 1)
            while time.monotonic() < end:
                np.sort(numbers)
            time.sleep(rng.uniform(0, 0.3))

    die_with_parent(parent)
    for core in range(usable_cores()):
        Thread(target=bursts, args=[random.Random(f"{seed} {core}")]).start()


@contextmanager
def load(seed: int) -> Iterator[None]:
    process = multiprocessing.get_context("fork").Process(target=burn, args=(os.getpid(), seed))
    process.start()
    try:
        yield
        if not process.is_alive():
            raise RuntimeError("the load ended before the trial did")
    finally:
        process.kill()
        process.join()


def run_trial(scenario: Scenario, number: int, scratch: Path) -> Trial:
    repository, loaded = scratch / "repository", number % 2 == 1
    source = (PACKAGE / "solvers" / "approx.py").read_text()
    edit = WRAPPER.format(edit=scenario.edit) if scenario.edit else ""
    (repository / "ftfvs" / "solvers" / "approx.py").write_text(source + edit)
    config = parse_config({"seed": number, **CONFIG}, scratch, "detector")
    with load(number) if loaded else nullcontext():
        started = time.monotonic()
        comparison = InterleavedComparison(config, scratch / "results").against_revision(repository, "HEAD")
    (row,) = comparison.rows
    timing, seconds = row.checks["time"], time.monotonic() - started
    print(
        f"{scenario.name}, {'loaded' if loaded else 'quiet'}: alarms {row.regressions}, "
        f"time {timing.verdict} {timing.interval}, {row.pairs} pairs, {seconds:.1f} s",
        file=sys.stderr,
    )
    return Trial(loaded, scenario.alarmed(comparison), comparison.undecided, row.pairs, seconds)


def summary(scenario: Scenario, trials: list[Trial]) -> tuple[list[str], bool]:
    halves = [[trial.alarmed for trial in trials if trial.loaded == loaded] for loaded in (False, True)]
    mistakes = sum(trial.alarmed == (scenario.check is None) for trial in trials)
    met = mistakes <= scenario.allowed * len(trials)
    return [
        scenario.name,
        *(f"{sum(half)} of {len(half)}" for half in halves),
        str(sum(trial.undecided for trial in trials)),
        f"{median(trial.pairs for trial in trials):g}",
        f"{median(trial.seconds for trial in trials):.1f}",
        "met" if met else "MISSED",
    ], met


def run(count: int) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        make_repository(Path(scratch) / "repository")
        results = [
            summary(scenario, [run_trial(scenario, number, Path(scratch)) for number in range(count)])
            for scenario in SCENARIOS
        ]
    headings = [
        "Edit",
        "Alarms, quiet",
        "Alarms, loaded",
        "Undecided",
        "Median pairs",
        "Median seconds",
        "Target",
    ]
    print(markdown_table(headings, [row for row, _ in results], [False, *[True] * 5, False]))
    return all(met for _, met in results)
