"""Runs that the clock ends: their answers count, and anytime solvers are judged on their progress."""

from dataclasses import replace

import pytest

from ftfvs.analysis.compare import compare, wording
from tests.analysis.compare.experiments import experiment, on, regressions

LIMIT = {"seconds": 10.0, "cpu_seconds": 10.0}
TIMEOUT = {"status": "timeout", **LIMIT}
ANYTIME = {"anytime": True, **LIMIT}


def heavier(factor):
    return lambda run: replace(run, weight=run.weight * factor)


def improving(*points):
    """Each point is the seconds, and the weight over the instance's usual one."""

    def change(run):
        progress = [[seconds, run.weight * ratio] for seconds, ratio in points]
        return replace(run, progress=progress, weight=progress[-1][1])

    return experiment(change, families="a", **ANYTIME)


@pytest.mark.parametrize("count", [1, 4])
@pytest.mark.parametrize("before", [TIMEOUT, ANYTIME, LIMIT])
@pytest.mark.parametrize("after", [TIMEOUT, ANYTIME])
def test_a_heavier_answer_at_the_limit_is_worse(count, before, after):
    base = experiment(count=count, families="a", **before)
    new = experiment(heavier(1.24), count=count, families="a", **after)
    assert regressions(compare(base, new)) == {("a", "weight")}
    assert compare(new, base).rows[0].checks["weight"].verdict == "better"


@pytest.mark.parametrize("fields", [TIMEOUT, ANYTIME])
def test_how_far_the_machine_got_is_no_regression(fields):
    new = experiment(heavier(1.004), count=200, counters={"nodes": 900}, **fields)
    assert not compare(experiment(count=200, **fields), new).regressed


def test_a_timeout_does_not_blur_a_certain_change():
    base = experiment(on("a/0", **TIMEOUT))
    new = experiment(lambda run: on("a/0", **TIMEOUT)(on("a/7", weight=28.0)(run)))
    assert regressions(compare(base, new)) == {("a", "weight")}


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"machine": "two"}, "machines differ"), ({"seconds": 2.0, "cpu_seconds": 2.0}, "20%")],
)
def test_unequal_conditions_are_named(fields, words):
    comparison = compare(experiment(**TIMEOUT), experiment(heavier(1.3), **TIMEOUT | fields))
    assert words in comparison.rows[0].checks["weight"].detail


@pytest.mark.parametrize(("first", "lost"), [(0.1, True), (9.0, False)])
@pytest.mark.parametrize("fields", [TIMEOUT, ANYTIME])
def test_losing_the_answer_is_worse_unless_it_came_late(fields, first, lost):
    fields = fields | {"weight": 20.0, "progress": [[first, 20.0]]}
    base = experiment(**fields)
    new = experiment(on("b/1", status="timeout", weight=None, progress=[]), **fields)
    assert regressions(compare(base, new)) == ({("b", "finished")} if lost else set())


def test_no_answer_on_either_side_is_undecided():
    silent = experiment(weight=None, **TIMEOUT)
    assert wording.headline(compare(silent, silent)).startswith("UNDECIDED")
    too_hard = experiment(on("b", weight=None, **TIMEOUT))
    assert not compare(too_hard, too_hard).undecided


def test_the_same_answer_later_is_a_regression_of_an_anytime_solver():
    comparison = compare(improving((0.1, 2), (1, 1)), improving((0.3, 2), (3, 1)))
    checks = comparison.rows[0].checks
    assert comparison.rows[0].regressions == ["time_to_best", "primal_integral"]
    assert checks["primal_integral"].points[0] == pytest.approx((0.1 + 0.9 / 2, 0.3 + 2.7 / 2))
    assert checks["time_to_best"].interval.ratio == pytest.approx(3)
    assert wording.headings(comparison)[-3:] == ["memory", "time to best", "primal integral"]


def test_a_late_further_improvement_is_not_slower():
    comparison = compare(improving((1, 1)), improving((1, 1), (9, 0.9)))
    checks = comparison.rows[0].checks
    assert not comparison.regressed
    assert (checks["weight"].verdict, checks["time_to_best"].interval.ratio) == ("better", 1)


def test_an_anytime_solvers_running_time_and_its_wait_for_a_core_are_not_judged():
    quick = improving((0.1, 1))
    quick = replace(quick, runs=[replace(run, seconds=1.0, cpu_seconds=1.0) for run in quick.runs])
    loaded = improving((0.4, 1))
    loaded = replace(loaded, runs=[replace(run, cpu_seconds=2.5, queued_seconds=7.5) for run in loaded.runs])
    assert not compare(quick, loaded).regressed


def test_without_progress_the_anytime_checks_say_why_they_are_missing():
    result = compare(experiment(**ANYTIME), experiment(**ANYTIME)).rows[0].checks["time_to_best"]
    assert result.verdict == "not judged"
    assert "# ftfvs solution" in result.detail
