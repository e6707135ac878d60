"""Time and memory verdicts, on simulated measurements whose truth is known."""

import math
import random
from dataclasses import replace

import pytest
from scipy import stats

from ftfvs.analysis.compare import compare, wording
from ftfvs.analysis.compare.verdicts import Thresholds
from ftfvs.analysis.statistics.paired_ratio import estimate
from tests.analysis.compare.experiments import experiment, on, regressions, slowed

NOISE = 0.15
UNMEASURED = {"queued_seconds": None, "probe_seconds": None}


def noisy(change, trial, **shape):
    base = experiment(noise=NOISE, seed=2 * trial, **shape)
    return compare(base, experiment(change, noise=NOISE, seed=2 * trial + 1, **shape))


def time_of(comparison, row=0):
    return comparison.rows[row].checks["time"]


def test_with_many_pairs_the_interval_is_students():
    rng = random.Random(1)
    sample = [rng.gauss(0.1, 0.3) for _ in range(500)]
    expected = stats.ttest_1samp(sample, 0).confidence_interval(0.99)
    for groups in [sample], [[value] for value in sample]:
        found = estimate(groups, 0.3)
        assert found.bounds(0.01) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("count", "repeats"), [(1, 1), (2, 1), (8, 1), (3, 4)])
def test_all_intervals_together_cover_the_truth(count, repeats):
    trials = [
        noisy(on("", 1.3), trial, count=count, repeats=repeats, families="abcd", rounds=1)
        for trial in range(100)
    ]
    intervals = [[row.checks["time"].interval for row in trial.rows] for trial in trials]
    assert sum(all(one.low <= 1.3 <= one.high for one in trial) for trial in intervals) >= 92


def test_intervals_widen_with_comparisons_and_with_rounds():
    def width(**shape):
        interval = time_of(noisy(on("", 2), 0, **shape)).interval
        return interval.high / interval.low

    assert width(rounds=1, families="a") < width(rounds=1, families="abcd") < width(rounds=9, families="abcd")


def test_interleaved_runs_catch_a_fifth_more_time_in_one_family_and_nothing_else():
    found = [regressions(noisy(on("b", 1.2), trial, repeats=13, rounds=12)) for trial in range(20)]
    assert found == [{("b", "time")}] * 20


def loaded(run):
    """The same code on a busy machine: it computes more slowly, and waits for a core."""
    run = slowed(run, 1.5)
    if run.probe_seconds is None:
        return replace(run, seconds=3 * run.seconds)
    return replace(run, seconds=3 * run.seconds, queued_seconds=2 * run.seconds, probe_seconds=0.00054)


@pytest.mark.parametrize("fields", [{}, UNMEASURED])
def test_drift_between_two_folders_raises_no_alarm_however_many_runs(fields):
    comparison = noisy(loaded, 0, count=100, repeats=3, **fields)
    assert not comparison.regressed
    assert comparison.undecided
    assert "ftfvs regression" in time_of(comparison).detail


@pytest.mark.parametrize(("fields", "factor"), [({}, 2), (UNMEASURED, 4)])
def test_a_clear_slowdown_in_one_family_of_two_folders_is_caught(fields, factor):
    found = [regressions(noisy(on("b", factor), trial, **fields)) for trial in range(20)]
    assert found == [{("b", "time")}] * 20


@pytest.mark.parametrize(("factor", "probe"), [(1.49, 1.185), (1.35, 1.1), (1.35, 0.9)])
def test_sixty_pairs_of_two_folders_show_a_third_more_time_though_the_probe_moved(factor, probe):
    change = on("", factor, probe_seconds=0.0004 * probe)
    found = [noisy(change, trial, count=20, repeats=3, families="a").regressed for trial in range(20)]
    assert sum(found) >= 19


def probed(pages, loop):
    return {"page_probe_seconds": 0.0003 * pages, "probe_seconds": 0.0004 * loop}


@pytest.mark.parametrize(("pages", "loop"), [(1.25, 1.02), (0.85, 1.05), (1.0, 1.2)])
@pytest.mark.parametrize(("factor", "alarms"), [(1, {0, 1}), (1.35, {19, 20})])
def test_the_page_probe_corrects_drift_that_the_loop_misjudges(pages, loop, factor, alarms):
    change = on("", factor * pages, **probed(pages, loop))
    shape = {"count": 20, "repeats": 3, "families": "a", **probed(1, 1)}
    assert sum(noisy(change, trial, **shape).regressed for trial in range(20)) in alarms


@pytest.mark.parametrize(("pages", "loop"), [(1.6, 1), (0.6, 1), (1, 1.6), (1, 0.6)])
def test_probes_that_disagree_leave_open_what_either_could_explain(pages, loop):
    def verdict(factor):
        change = on("", factor, **probed(pages, loop))
        return time_of(noisy(change, 0, count=20, repeats=3, families="a", **probed(1, 1))).verdict

    assert {verdict(pages), verdict(loop)} <= {"inconclusive", "not slower"}
    assert verdict(1.35 * max(pages, loop)) == "slower"


def test_a_folder_without_the_page_probe_is_compared_by_the_loop():
    comparison = compare(experiment(count=60), experiment(count=60, **probed(3, 1.2)))
    assert time_of(comparison).interval.ratio == pytest.approx(1.2**-0.75)
    assert [note[:14] for note in comparison.notes if "probe" in note] == ["The loop probe"]


def test_a_machine_that_got_faster_does_not_hide_a_slower_solver():
    comparison = compare(experiment(count=60), experiment(count=60, probe_seconds=0.0004 / 1.4))
    assert comparison.undecided
    assert time_of(comparison).interval.ratio == pytest.approx(1.4**0.75)
    assert "1.00x before the correction" in time_of(comparison).detail


def test_an_unsteady_machine_widens_the_interval_and_a_steady_one_can_show_the_same():
    def judged(swing):
        def swung(run):
            return replace(run, probe_seconds=4e-4 * swing ** (run.repeat % 2))

        sides = (experiment(swung, repeats=8, noise=0.01, seed=seed) for seed in (1, 2))
        return time_of(compare(*sides)).verdict

    assert (judged(1.02), judged(1.8)) == ("same", "inconclusive")


def test_runs_that_a_cache_gave_both_folders_leave_nothing_undecided():
    assert not compare(experiment(count=1), experiment(count=1)).undecided
    assert compare(experiment(count=1), experiment(count=1, noise=0.01)).undecided


def test_one_worker_pairs_luck_is_counted_once():
    def judged(worker):
        change = lambda run: replace(slowed(run, 1.13), worker=worker(run))  # noqa: E731
        shape = {"count": 4, "repeats": 30, "rounds": 12, "families": "a"}
        return time_of(compare(experiment(**shape), experiment(change, **shape))).verdict

    assert judged(lambda run: 0) == "inconclusive"
    assert judged(lambda run: run.repeat // 3) == "slower"


def test_a_stated_drift_replaces_the_estimate():
    base, new = experiment(count=40), experiment(on("a", 1.12), count=40)
    assert not compare(base, new).regressed
    assert regressions(compare(base, new, Thresholds(drift=0))) == {("a", "time")}


@pytest.mark.parametrize(
    ("fields", "factor"), [({}, 1.5), ({**UNMEASURED, "rounds": 1}, 1.5), (UNMEASURED, 10)]
)
def test_a_solver_that_sleeps_is_slower(fields, factor):
    asleep = experiment(lambda run: replace(run, seconds=factor * run.seconds), **fields)
    result = time_of(compare(experiment(**fields), asleep))
    assert (result.verdict, result.interval.ratio) == ("slower", pytest.approx(factor))


def test_inconclusive_names_the_repeats_that_settle_it():
    def judged(repeats):
        return time_of(
            compare(*(experiment(on("a", f), count=2, repeats=repeats, rounds=1) for f in (1, 1.2)))
        )

    assert judged(1).verdict == "inconclusive"
    assert judged(int(judged(1).detail.split()[1])).verdict == "slower"


def test_faster_and_the_threshold():
    base, new = experiment(on("a", 2), rounds=1), experiment(rounds=1)
    assert time_of(compare(base, new)).verdict == "faster"
    assert compare(new, base).regressed
    assert not compare(new, base, Thresholds(time=1.5)).regressed


def test_very_short_runs_must_change_by_the_floor():
    short = {"seconds": 1e-4, "cpu_seconds": 1e-4, "rounds": 1}
    base = experiment(**short)
    assert time_of(compare(base, experiment(on("a", 3), **short))).verdict == "same"
    assert time_of(compare(base, experiment(on("a", 30), **short))).verdict == "slower"
    assert not compare(experiment(seconds=0.0, cpu_seconds=0.0), base).regressed


@pytest.mark.parametrize("count", [1, 2, 6])
@pytest.mark.parametrize("seconds", [0.0001, 0.002])
def test_one_stall_of_a_short_run_is_no_slowdown(count, seconds):
    short = {"seconds": seconds, "cpu_seconds": seconds, "count": count}
    assert not compare(experiment(**short), experiment(on("a/0", seconds=0.03), **short)).regressed


def test_an_unknown_wait_in_base_does_not_hide_a_sleep_in_new():
    asleep = experiment(lambda run: replace(run, seconds=2 * run.seconds))
    assert time_of(compare(experiment(queued_seconds=None), asleep)).verdict == "slower"
    assert time_of(compare(asleep, experiment(queued_seconds=None))).verdict != "slower"


def test_one_far_slower_instance_is_not_lost_in_the_mean():
    result = time_of(noisy(on("a/17", 8), 0, count=40))
    assert (result.verdict, [change.run.instance for change in result.changes]) == ("slower", ["a/17"])


def test_timeouts_count_as_lower_bounds():
    def timeout(seconds):
        return {"status": "timeout", "seconds": seconds, "cpu_seconds": seconds, "time_limit": seconds}

    base = experiment(seconds=6.0, cpu_seconds=6.0, rounds=1)
    result = time_of(compare(base, experiment(rounds=1, **timeout(10.0))))
    assert (result.verdict, result.interval.ratio) == ("slower", pytest.approx(10 / 6))
    assert str(result.interval).endswith("with timeouts")
    # Cut off after 1 s, BASE might have needed any time at all.
    assert time_of(compare(experiment(rounds=1, **timeout(1.0)), base)).verdict == "not judged"


def test_times_of_different_machines_are_not_judged():
    comparison = compare(experiment(), experiment(on("", 50, peak_mb=900.0), machine="two"))
    assert not comparison.regressed
    assert time_of(comparison).interval is None
    assert "different machines" in comparison.notes[0]


@pytest.mark.parametrize(
    ("before", "after", "verdict"), [(50, 100, "larger"), (100, 50, "smaller"), (1, 3, "same")]
)
def test_peak_memory(before, after, verdict):
    result = compare(experiment(peak_mb=before), experiment(peak_mb=after)).rows[0].checks["memory"]
    assert result.verdict == verdict
    assert math.isclose(result.interval.ratio, after / before)


def test_a_change_under_the_floor_gives_that_reason():
    comparison = compare(experiment(peak_mb=5.0), experiment(peak_mb=3.0))
    assert wording.table(comparison)[0][-1] == "0.60x, tolerated as under 10 MB"
    assert "--min-mb" in comparison.rows[0].checks["memory"].detail
    unchanged = compare(experiment(peak_mb=5.0), experiment(peak_mb=5.0))
    assert wording.table(unchanged)[0][-1].startswith("same 1.00x")


def test_a_possible_gain_is_not_undecided():
    comparison = compare(experiment(rounds=1), experiment(on("", 0.88), rounds=1))
    assert (time_of(comparison).verdict, comparison.undecided) == ("not slower", False)


def test_the_plot_takes_the_median_time_and_the_mean_weight_of_the_repeats():
    def third(run):
        return replace(slowed(run, 8), weight=run.weight + 3) if run.repeat == 2 else run

    checks = compare(experiment(count=1, repeats=3), experiment(third, count=1, repeats=3)).rows[0].checks
    assert (checks["time"].points, checks["weight"].points) == ([(0.02, 0.02)], [(20, 21)])
