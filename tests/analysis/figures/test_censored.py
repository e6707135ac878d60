import numpy as np
import pytest
from scipy import optimize, stats

from ftfvs.analysis.statistics.censored import fit_line, quartiles


@pytest.mark.parametrize("size", range(1, 10))
def test_quartiles_of_whole_values_are_numpys(size):
    values = np.random.default_rng(size).random(size)
    spread = quartiles(values)
    expected = np.quantile(values, [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
    assert [spread.low, spread.median, spread.high] == pytest.approx(expected)
    assert not spread.median_open


def test_timeouts_stay_in_a_median():
    spread = quartiles([1, 2, 3, 5, 5], [False, False, False, True, True])
    assert (spread.median, spread.median_open, spread.high_open) == (3, False, True)
    assert quartiles([1, 5, 5], [False, True, True]).median_open
    assert quartiles([1, np.inf, np.inf]).median == np.inf


def test_a_fit_of_whole_values_is_least_squares():
    x, y = np.arange(8.0), np.random.default_rng(0).normal(size=8)
    line, expected = fit_line(x, y, [False] * 8), stats.linregress(x, y)
    assert (line.intercept, line.slope) == pytest.approx((expected.intercept, expected.slope))
    assert line.slope_interval == pytest.approx(stats.t.interval(0.95, 6, expected.slope, expected.stderr))


def test_a_fit_recovers_the_slope_that_timeouts_hide():
    x = np.repeat(np.arange(10.0), 40)
    y = np.minimum(x + np.random.default_rng(0).normal(0, 2, len(x)), 5)
    cut = y == 5
    line = fit_line(x, y, cut)
    assert line.slope_interval[0] < 1 < line.slope_interval[1]
    assert max(np.polyfit(x, y, 1)[0], np.polyfit(x[~cut], y[~cut], 1)[0]) < line.slope_interval[0]

    def cost(point):
        noise = stats.norm(point[0] + point[1] * x, np.exp(point[2]))
        return -np.where(cut, noise.logsf(y), noise.logpdf(y)).sum()

    direct = optimize.minimize(cost, [0, 0.5, 0])
    assert line.slope == pytest.approx(direct.x[1], abs=1e-4)
    assert line.slope_error == pytest.approx(np.sqrt(direct.hess_inv[1, 1]), rel=0.15)


def test_points_on_an_exact_line_can_be_fitted():
    assert fit_line(range(6), [0, 2, 4, 6, 7, 7], [False] * 4 + [True] * 2).slope == pytest.approx(
        2, abs=1e-3
    )


def test_too_few_whole_values_give_no_fit():
    assert fit_line(range(6), range(6), [False] * 3 + [True] * 3) is None
    assert fit_line([1, 1, 1, 1, 2], range(5), [False] * 4 + [True]) is None
