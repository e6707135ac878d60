import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

from ftfvs.analysis.statistics.signed_rank import holm, signed_rank_test
from tests.analysis.made_up import instance, run, tables


def tables_of(repeats=1, **weights):
    """Each solver's weight on each instance; None is a timeout, and ... an instance that it did not get."""
    runs = [
        run(solver, "timeout" if weight is None else "feasible", weight, on=f"g{i}", repeat=repeat)
        for solver, own in weights.items()
        for (i, weight), repeat in product(enumerate(own), range(repeats))
        if weight is not ...
    ]
    return tables(*map(instance, sorted({one.instance for one in runs})), *runs)


def pair(found, first, second, measure="weight"):
    key = first, second, measure
    return next(row for row in found.pairs.rows if (row["first"], row["second"], row["measure"]) == key)


def test_the_p_value_is_the_share_of_sign_patterns_that_are_as_extreme():
    differences = np.array([0.3, -0.1, 0.3, 0, math.inf, 0.7, -0.5, math.inf])
    ranks = [2.5, 1, 2.5, 6.5, 5, 4, 6.5]
    sums = [abs(np.dot(signs, ranks)) for signs in product((-1, 1), repeat=7)]
    assert signed_rank_test(differences) == (1, pytest.approx(np.mean(np.array(sums) >= 18)))


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


@pytest.mark.parametrize("repeats", [1, 5])
def test_the_unit_is_the_instance_and_the_test_is_corrected_for_all_pairs(repeats):
    light = [10, 20, 30, 40, 50, 60, 70, 80]
    heavy = [weight + 3 for weight in light]
    row = pair(tables_of(repeats, a=light, b=heavy, c=light), "a", "b")
    assert (row["wins"], row["ties"], row["losses"], row["favours"]) == (8, 0, 0, "first")
    assert (row["p_uncorrected"], row["p_value"]) == pytest.approx((2 / 2**8, 3 * 2 / 2**8))
    interval = stats.ttest_rel(np.log(light), np.log(heavy)).confidence_interval()
    assert row["effect"] == pytest.approx(stats.gmean(light) / stats.gmean(heavy))
    assert (row["effect_low"], row["effect_high"]) == pytest.approx(np.exp(interval))


def test_a_missing_answer_loses_and_two_timeouts_tie():
    found = tables_of(a=[9, None, None, 0, 0, 5], b=[None, 4, None, 0, 1, ...])
    weight, seconds = pair(found, "a", "b"), pair(found, "a", "b", "seconds")
    assert [weight[key] for key in ("wins", "ties", "losses", "effect_instances")] == [2, 2, 1, 1]
    assert [seconds[key] for key in ("wins", "ties", "losses", "effect_instances")] == [1, 3, 1, 5]


def test_of_solvers_that_answer_at_the_limit_the_lighter_wins_over_a_quick_heavy_one():
    answers = [("late", "timeout", 10), ("later", "timeout", 12), ("approx", "feasible", 15)]
    found = tables(*map(instance, "wxyz"), *(run(*answer, on=name) for answer in answers for name in "wxyz"))
    assert found.ranking.data.solver.tolist() == ["late", "later", "approx"]
    assert pair(found, "late", "later")["wins"] == 4
    assert pair(found, "late", "later", "seconds")["ties"] == 4


def test_easy_instances_that_only_one_solver_got_do_not_lift_its_rank():
    found = tables_of(a=[5, 5, *[1] * 9], b=[4, 4], c=[4, 4], alone=[*[...] * 11, 3])
    assert [(row["solver"], row["rank"]) for row in found.ranking.rows] == [
        ("b", 1),
        ("c", 1),
        ("a", 3),
        ("alone", None),
    ]
    assert pair(found, "a", "alone")["p_value"] is None


def test_anytime_solvers_of_equal_weight_are_ranked_by_how_soon_they_get_there():
    runs = (
        run(solver, "feasible", 4, on=name, anytime=True, seconds=10.01, progress=[[found, 4]])
        for solver, found in (("a", 6), ("b", 2))
        for name in "xy"
    )
    found = tables(*map(instance, "xy"), *runs)
    assert pair(found, "a", "b", "seconds")["ties"] == 2
    assert pair(found, "a", "b", "primal_integral")["effect"] == pytest.approx(3)
    assert found.ranking.data.solver.tolist() == ["b", "a"]
