"""How the two sides were measured, and so how far their times can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ftfvs.analysis.compare.pairing import Pair
from ftfvs.analysis.compare.verdicts import Thresholds
from ftfvs.records import RunRecord

# Drift between sides that were not interleaved, as factors.
DRIFT_BEYOND_PROBE = 1.15  # the probe does not feel a contested cache or memory bus
DRIFT_WITHOUT_PROBE = 2.0  # a busy sibling hyperthread alone can cost this much CPU time
DRIFT_OF_WALL_TIME = 5.0  # where waiting for a core was not measured
PROBE_EXPONENT = 1.5  # a solver may suffer more than the probe does
_CLOCK_TICK = 1e-6


@dataclass(frozen=True)
class Conditions:
    thresholds: Thresholds
    interleaved: bool
    alpha: float  # the chance of error allowed to one interval

    def drift(self, pairs: Sequence[Pair]) -> tuple[float, float]:
        """By what factors the machine alone may have made NEW's CPU time longer, and shorter."""
        if self.interleaved:
            return 1.0, 1.0
        if self.thresholds.drift is not None:
            return 1 + self.thresholds.drift, 1 + self.thresholds.drift
        probes = [(b.probe_seconds, n.probe_seconds) for b, n in pairs if b.probe_seconds and n.probe_seconds]
        if not probes:
            return DRIFT_WITHOUT_PROBE, DRIFT_WITHOUT_PROBE
        slowed = math.exp(PROBE_EXPONENT * fmean(math.log(new / base) for base, new in probes))
        return DRIFT_BEYOND_PROBE * max(slowed, 1), DRIFT_BEYOND_PROBE * max(1 / slowed, 1)

    @property
    def wall_drift(self) -> float:
        """The same for `own_seconds` of runs whose wait for a core is unknown."""
        if self.interleaved:
            return 1.0
        return DRIFT_OF_WALL_TIME if self.thresholds.drift is None else 1 + self.thresholds.drift


def same_machine(pair: Pair) -> bool:
    return pair[0].machine == pair[1].machine


def queue_known(pair: Pair) -> bool:
    return all(run.queued_seconds is not None for run in pair)


def cpu_seconds(run: RunRecord) -> float:
    return max(run.cpu_seconds or 0.0, _CLOCK_TICK)


def own_seconds(run: RunRecord) -> float:
    """Time spent computing, sleeping or waiting for input, but not waiting for a free core."""
    return max(cpu_seconds(run), (run.seconds or 0.0) - (run.queued_seconds or 0.0))
