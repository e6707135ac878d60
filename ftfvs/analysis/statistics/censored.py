"""Statistics of values of which some are only known to be larger, such as the times of timeouts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ftfvs.instance import Flags, Floats


@dataclass(frozen=True)
class Quartiles:
    """Each is the least that it can be. It is `open` when finishing the cut runs could raise it."""

    low: float
    median: float
    high: float
    median_open: bool
    high_open: bool


def quartiles(values: ArrayLike, cut: ArrayLike = False) -> Quartiles:
    """`cut` marks the values that are lower bounds. Values may be infinite."""
    least = _quartiles(np.asarray(values, dtype=np.float64))
    most = _quartiles(np.where(cut, np.inf, values))
    return Quartiles(least[0], least[1], least[2], most[1] > least[1], most[2] > least[2])


def _quartiles(values: Floats) -> list[float]:
    # An order statistic or the mean of two; interpolation would turn an infinite value into NaN.
    ordered = np.sort(values)
    places = np.array([0.25, 0.5, 0.75]) * len(ordered)
    below, above = np.ceil(places).astype(int) - 1, np.floor(places).astype(int)
    return [float(value) for value in (ordered[below] + ordered[above]) / 2]


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float
    slope_error: float  # one standard error
    freedom: int  # the whole values, less the two parameters

    def at(self, x: ArrayLike) -> Floats:
        return self.intercept + self.slope * np.asarray(x, dtype=np.float64)

    @property
    def slope_interval(self) -> tuple[float, float]:
        """At 95%, by Student's t."""
        from scipy.special import stdtrit  # slow to import

        reach = float(stdtrit(self.freedom, 0.975)) * self.slope_error
        return self.slope - reach, self.slope + reach


FEWEST_TO_FIT = 4
LEAST_NOISE = 1e-4  # without a floor, points on an exact line have no likeliest fit


def fit_line(x: ArrayLike, y: ArrayLike, cut: ArrayLike) -> Line | None:
    """The likeliest line under normal noise, where `cut` marks lower bounds (Tobit regression).

    None when too few values are whole to tell a slope.
    """
    xs, ys, is_cut = np.asarray(x, np.float64), np.asarray(y, np.float64), np.asarray(cut, np.bool_)
    if np.count_nonzero(~is_cut) < FEWEST_TO_FIT or len(np.unique(xs[~is_cut])) < 2:
        return None
    design = np.column_stack([np.ones_like(xs), xs])
    intercept, slope = np.linalg.lstsq(design, ys)[0]
    noise = max(float(np.sqrt(np.sum((ys - intercept - slope * xs) ** 2) / (len(xs) - 2))), LEAST_NOISE)
    if not is_cut.any():
        return Line(intercept, slope, noise / float(np.sqrt(np.sum((xs - xs.mean()) ** 2))), len(xs) - 2)
    return _tobit(np.column_stack([design, -ys]), is_cut, np.array([intercept, slope, 1]) / noise)


def _tobit(rows: Floats, cut: Flags, start: Floats) -> Line:
    """In Olsen's parameters (intercept, slope, 1) / noise, where the likelihood is concave."""
    from scipy.optimize import minimize  # slow to import, and needed only where a run was cut
    from scipy.special import log_ndtr

    whole = np.count_nonzero(~cut)
    last = np.array([0, 0, 1.0])
    floor = whole * LEAST_NOISE**2

    def hazard(z: Floats) -> Floats:
        return np.asarray(np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi))

    def cost(point: Floats) -> float:
        z, precision = rows @ point, point[2]
        if precision <= 0:
            return np.inf
        misfit = (z[~cut] @ z[~cut] + floor * precision**2) / 2
        return float(misfit - whole * np.log(precision) - log_ndtr(z[cut]).sum())

    def gradient(point: Floats) -> Floats:
        z = rows @ point
        return np.asarray(
            rows.T @ np.where(cut, -hazard(z), z) + last * (floor * point[2] - whole / point[2])
        )

    def curvature(point: Floats) -> Floats:
        z = rows @ point
        weights = np.where(cut, hazard(z) * (z + hazard(z)), 1)
        return np.asarray((rows.T * weights) @ rows + np.diag(last * (floor + whole / point[2] ** 2)))

    best = minimize(cost, start, jac=gradient, hess=curvature, method="trust-exact").x
    towards_slope = np.array([0, 1, -best[1] / best[2]]) / best[2]
    variance = towards_slope @ np.linalg.solve(curvature(best), towards_slope)
    return Line(best[0] / best[2], best[1] / best[2], float(np.sqrt(variance)), int(whole) - 2)
