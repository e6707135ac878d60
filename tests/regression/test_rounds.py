"""Where repeats go, with simulated runs in place of processes."""

import math
import random
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from types import SimpleNamespace

import pytest

from ftfvs.analysis.compare import compare
from ftfvs.harness.config.settings import Limits
from ftfvs.regression import rounds
from ftfvs.regression.sides import Side
from tests.analysis.compare.experiments import experiment, regressions, slowed

CONFIG = SimpleNamespace(repeats=1, run_seed=int)


@pytest.fixture
def simulate(monkeypatch):
    def simulated(noise, slowdown=1.0, deadline=math.inf, seed=0):
        """`noise` gives each family's. The machine's own speed wanders, too."""
        rng = random.Random(seed)
        model = experiment(count=4, families=noise, looks=len(rounds.LOOKS))
        runs, speed = {run.instance: run for run in model.runs}, [1.0]

        def runner(factor, _):
            def run(built, limits, seed, repeat):
                speed[0] *= rng.lognormvariate(0, 0.03)
                chance = rng.lognormvariate(0, noise[built.record.family])
                return slowed(replace(runs[built.record.instance], repeat=repeat), factor * speed[0] * chance)

            return nullcontext(SimpleNamespace(prepare=lambda: None, run=run))

        def judge(sides):
            return compare(*(replace(model, runs=side) for side in sides))

        monkeypatch.setattr(rounds, "Runner", runner)
        bouts = [rounds.Task("s", SimpleNamespace(record=record), Limits()) for record in model.instances]
        sides = rounds.run_rounds(CONFIG, {"s": (Side(1.0), Side(slowdown))}, bouts, judge, deadline)
        return judge(sides), Counter(run.family for run in sides[1])

    return simulated


def test_repeats_go_where_the_verdict_is_open(simulate):
    comparison, runs = simulate({"steady": 0.01, "noisy": 0.15})
    assert [row.findings["time"].verdict for row in comparison.rows] == ["same", "same"]
    assert runs["noisy"] > 3 * runs["steady"]


def test_a_spent_budget_still_runs_everything_once(simulate):
    comparison, runs = simulate({"a": 0.15, "b": 0.15}, deadline=0)
    assert runs == {"a": 4, "b": 4}
    assert {row.findings["time"].verdict for row in comparison.rows} == {"inconclusive"}


@pytest.mark.parametrize(("slowdown", "expected"), [(1.0, set()), (1.2, {("a", "time")})])
def test_looking_again_and_again_keeps_the_error_rates(simulate, slowdown, expected):
    found = [regressions(simulate({"a": 0.15}, slowdown, seed=seed)[0]) for seed in range(40)]
    assert found.count(expected) >= 39
