"""The ratio of paired measurements on a fixed set of instances, and what it shows.

Everything here is a natural logarithm, so twice as slow and twice as fast are equally far from 0.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from statistics import fmean
from typing import NamedTuple

from scipy.special import stdtrit

# Two or three pairs can agree by chance, so an assumed spread counts as this many observations.
ASSUMED_PAIRS = 4


class Direction(Enum):
    UP = auto()
    DOWN = auto()
    SAME = auto()
    NOT_UP = auto()  # the same or down
    OPEN = auto()


class ErrorRates(NamedTuple):
    """The chance that one interval may miss the truth."""

    alarm: float  # for showing a change: any one of many checks could raise a false alarm
    clearance: float  # for ruling one out: a real change has to slip past its own check only


@dataclass(frozen=True)
class Interval:
    """NEW over BASE, with its confidence interval."""

    ratio: float
    low: float
    high: float
    censored: bool = False  # some run was cut off at its limit, so the true change may be larger

    def __str__(self) -> str:
        text = f"{ratio_digits(self.ratio)}x [{ratio_digits(self.low)}, {ratio_digits(self.high)}]"
        return f"{text} with timeouts" if self.censored else text


@dataclass(frozen=True)
class Estimate:
    mean: float
    variance: float  # of the mean, from the spread between runs
    freedom: int
    worker_variance: float = 0.0  # what worker pairs were seen to add to that
    workers: int = 1
    assumed_variance: float = 0.0  # what they, or the machine's drift, are assumed to add
    # The least and the most that the machine may have added to the mean.
    bias: tuple[float, float] = (0.0, 0.0)

    def bounds(self, alpha: float) -> tuple[float, float]:
        """Each source of error has its own degrees of freedom, and so its own quantile of Student's t."""
        error = math.hypot(
            stdtrit(self.freedom, 1 - alpha / 2) * math.sqrt(self.variance + self.assumed_variance),
            stdtrit(self.workers - 1 + ASSUMED_PAIRS, 1 - alpha / 2) * math.sqrt(self.worker_variance),
        )
        return self.mean - self.bias[1] - error, self.mean - self.bias[0] + error

    def judge(self, threshold: float, rates: ErrorRates) -> tuple[Direction, Interval]:
        """A change must be estimated above the threshold, and be surely above half of it.

        Between the half and the whole either verdict is allowed; that gap is what lets repeats end.
        The interval is the one that the verdict rests on.
        """
        limit = math.log1p(threshold)
        low, high = self.bounds(rates.alarm)
        if self.mean > limit and low > limit / 2:
            direction = Direction.UP
        elif self.mean < -limit and high < -limit / 2:
            direction = Direction.DOWN
        elif (own := self.bounds(rates.clearance))[1] <= limit:
            low, high = own
            direction = Direction.SAME if low >= -limit else Direction.NOT_UP
        else:
            direction = Direction.OPEN
        return direction, Interval(math.exp(self.mean), math.exp(low), math.exp(high))

    def growth_to_settle(self, threshold: float, rates: ErrorRates, new_workers: bool) -> int | None:
        """How many times the pairs would give a verdict, if the estimate stays where it is."""
        for factor in (2, 3, 5, 10, 20, 50, 100, 200, 500, 1000):
            larger = replace(
                self,
                variance=self.variance / factor,
                worker_variance=self.worker_variance / factor,
                assumed_variance=self.assumed_variance / (factor if new_workers else 1),
            )
            if larger.judge(threshold, rates)[0] != Direction.OPEN:
                return factor
        return None


def estimate(log_ratios: Sequence[Sequence[float]], assumed_noise: float) -> Estimate:
    """The mean over instances, from each instance's repeats.

    Noise is the spread between repeats of an instance. Without repeats it is the spread between
    instances, which can only overstate it.
    """
    means = [fmean(repeats) for repeats in log_ratios]
    mean = fmean(means)
    freedom = sum(len(repeats) - 1 for repeats in log_ratios)
    squares = sum((x - own) ** 2 for repeats, own in zip(log_ratios, means, strict=True) for x in repeats)
    if freedom == 0:
        freedom, squares = len(means) - 1, sum((own - mean) ** 2 for own in means)
    noise = (squares + ASSUMED_PAIRS * assumed_noise**2) / (freedom + ASSUMED_PAIRS)
    variance = noise * sum(1 / len(repeats) for repeats in log_ratios) / len(log_ratios) ** 2
    return Estimate(mean, variance, freedom + ASSUMED_PAIRS)


def allow_for_workers(
    found: Estimate,
    log_ratios: Sequence[Sequence[float]],
    workers: Sequence[Sequence[int]],
    assumed_spread: float,
) -> Estimate:
    """Add the error that all runs of one worker pair share, and that only new workers average out.

    It is what the cluster-robust variance, with a cluster for each worker pair, has beyond `found`'s.
    """
    shares, residuals = defaultdict[int, float](float), defaultdict[int, float](float)
    for repeats, numbers in zip(log_ratios, workers, strict=True):
        share = 1 / (len(log_ratios) * len(repeats))
        for value, worker in zip(repeats, numbers, strict=True):
            shares[worker] += share
            residuals[worker] += share * (value - found.mean)
    concentration = sum(share**2 for share in shares.values())  # 1 / the number of pairs, if they are equal
    seen = len(shares) - 1
    clustered = sum(total**2 for total in residuals.values()) / (1 - concentration) if seen else 0.0
    trust = seen / (seen + ASSUMED_PAIRS)
    return replace(
        found,
        worker_variance=trust * max(0.0, clustered - found.variance),
        workers=len(shares),
        assumed_variance=(1 - trust) * concentration * assumed_spread**2,
    )


def ratio_digits(ratio: float) -> str:
    return f"{ratio:.2g}" if ratio < 0.1 else f"{ratio:.2f}" if ratio < 100 else f"{ratio:.0f}"
