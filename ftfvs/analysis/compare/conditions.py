"""How the two sides were measured, and so how far their times can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, pvariance
from typing import NamedTuple

from ftfvs.analysis.compare.pairing import Pair
from ftfvs.analysis.compare.verdicts import Thresholds
from ftfvs.analysis.statistics.paired_ratio import ErrorRates
from ftfvs.records import RunRecord

# These rest on measurements: docs/regression.md has them, and benchmarks/detector repeats them.
SPEED_SHARE = 0.75  # of a change in the probe's time, how much a solver shares
SHARE_SPREAD = 0.12  # its standard deviation between solvers
UNEXPLAINED_SHARE = 0.25  # the drift that the probe misses, over the probe's own spread within a folder
LEAST_DRIFT = 0.03  # as a standard deviation, on the steadiest machine
WORKER_SPREAD = 0.04  # the same between two workers, until several pairs of them have shown theirs
# Allowances for what was not measured.
UNKNOWN_SHARE_SPREAD = 0.4  # where the probe changed by far more than it varies, as with a new clock rate
DRIFT_WITHOUT_PROBE = 2.0  # a busy sibling hyperthread alone can cost this much CPU time
DRIFT_OF_WALL_TIME = 5.0  # where the wait for a core is unknown
CLOCK_TICK = 1e-6


@dataclass(frozen=True)
class Drift:
    """What the machine alone may have added to the logarithm of NEW's time over BASE's."""

    least: float = 0.0  # an allowance, where nothing is known
    most: float = 0.0
    shift: float = 0.0  # an estimate, which is taken off the ratio
    spread: float = 0.0  # the standard deviation of that estimate

    @classmethod
    def up_to(cls, factor: float) -> "Drift":
        return cls(-math.log(factor), math.log(factor))

    @property
    def largest_factor(self) -> float:
        return math.exp(self.most + max(self.shift, 0.0) + 2 * self.spread)

    def while_computing(self, pairs: Sequence[Pair]) -> "Drift":
        """A machine's speed does not change how long a solver sleeps."""
        share = max(fmean(cpu_seconds(pair[i]) / own_seconds(pair[i]) for pair in pairs) for i in (0, 1))
        return Drift(share * self.least, share * self.most, share * self.shift, share * self.spread)


@dataclass(frozen=True)
class Conditions:
    thresholds: Thresholds
    interleaved: bool
    rates: ErrorRates

    def drift(self, pairs: Sequence[Pair]) -> Drift:
        if self.interleaved:
            return Drift(spread=WORKER_SPREAD)
        if self.thresholds.drift is not None:
            return Drift.up_to(1 + self.thresholds.drift)
        if (probes := read_probes(pairs)) is None:
            return Drift.up_to(DRIFT_WITHOUT_PROBE)
        usual = abs(probes.change) <= 5 * probes.spread
        of_share = (SHARE_SPREAD if usual else UNKNOWN_SHARE_SPREAD) * probes.change
        unexplained = max(LEAST_DRIFT, UNEXPLAINED_SHARE * probes.spread)
        return Drift(shift=SPEED_SHARE * probes.change, spread=math.hypot(of_share, unexplained))

    def wall_drift(self, pairs: Sequence[Pair]) -> Drift:
        """For runs whose wait for a core is unknown."""
        stated = self.interleaved or self.thresholds.drift is not None
        return self.drift(pairs) if stated else Drift.up_to(DRIFT_OF_WALL_TIME)


class Probes(NamedTuple):
    """What a fixed loop, timed before each run, shows of the machine. Both are logarithms."""

    change: float  # of its mean time, from BASE to NEW
    spread: float  # its standard deviation within a side


def read_probes(pairs: Sequence[Pair]) -> Probes | None:
    times = [(b.probe_seconds, n.probe_seconds) for b, n in pairs if b.probe_seconds and n.probe_seconds]
    if not times:
        return None
    before, after = ([math.log(pair[side]) for pair in times] for side in (0, 1))
    return Probes(fmean(after) - fmean(before), math.sqrt((pvariance(before) + pvariance(after)) / 2))


def same_machine(pair: Pair) -> bool:
    return pair[0].machine == pair[1].machine


def queue_known(pair: Pair) -> bool:
    return all(run.queued_seconds is not None for run in pair)


def cpu_seconds(run: RunRecord) -> float:
    return max(run.cpu_seconds or 0.0, CLOCK_TICK)


def own_seconds(run: RunRecord) -> float:
    """Time spent computing, sleeping or waiting for input, but not waiting for a free core."""
    return max(cpu_seconds(run), (run.seconds or 0.0) - (run.queued_seconds or 0.0))
