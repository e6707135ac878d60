"""The ratio of paired measurements on a fixed set of instances, and what it shows.

Everything here is a natural logarithm, so twice as slow and twice as fast are equally far from 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from scipy.special import stdtrit

from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, SAME, Interval

UP, DOWN = "up", "down"
# Two or three pairs can agree by luck, so the assumed noise counts as this many pairs of its own.
ASSUMED_PAIRS = 4


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float  # half the width of the confidence interval, from noise that more repeats would shrink
    below: float = 0.0  # how much lower the truth may be, from drift that they would not
    above: float = 0.0

    @property
    def low(self) -> float:
        return self.mean - self.error - self.below

    @property
    def high(self) -> float:
        return self.mean + self.error + self.above

    @property
    def interval(self) -> Interval:
        return Interval(math.exp(self.mean), math.exp(self.low), math.exp(self.high))

    def direction(self, threshold: float) -> str:
        """A change must be estimated above the threshold, and be surely above half of it.

        Between the half and the whole either verdict is allowed; that gap is what lets repeats end.
        """
        limit = math.log1p(threshold)
        if self.mean > limit and self.low > limit / 2:
            return UP
        if self.mean < -limit and self.high < -limit / 2:
            return DOWN
        return SAME if -limit <= self.low and self.high <= limit else INCONCLUSIVE

    def growth_to_settle(self, threshold: float) -> int | None:
        """How many times the pairs would end `inconclusive`, if the estimate stays where it is."""
        for factor in (2, 3, 5, 10, 20, 50, 100):
            if replace(self, error=self.error / math.sqrt(factor)).direction(threshold) != INCONCLUSIVE:
                return factor
        return None


def estimate(changes: Sequence[Sequence[float]], alpha: float, assumed_noise: float) -> Estimate:
    """Student's interval for the mean over instances, from each instance's log ratios.

    Noise is the spread between repeats of an instance. Without repeats it is the spread between
    instances, which can only overstate it.
    """
    means = [fmean(repeats) for repeats in changes]
    mean = fmean(means)
    freedom = sum(len(repeats) - 1 for repeats in changes)
    squares = sum((x - own) ** 2 for repeats, own in zip(changes, means, strict=True) for x in repeats)
    if freedom == 0:
        freedom, squares = len(means) - 1, sum((own - mean) ** 2 for own in means)
    variance = (squares + ASSUMED_PAIRS * assumed_noise**2) / (freedom + ASSUMED_PAIRS)
    standard_error = math.sqrt(variance * sum(1 / len(repeats) for repeats in changes)) / len(changes)
    return Estimate(mean, float(stdtrit(freedom + ASSUMED_PAIRS, 1 - alpha / 2)) * standard_error)
