"""Judge a measure that varies from run to run, such as time, by its ratio between the two sides."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean, median

from ftfvs.analysis.compare.conditions import Conditions, Drift, same_machine
from ftfvs.analysis.compare.pairing import Match, Pair
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, NOT_JUDGED, OTHER_MACHINE, SAME, Change, CheckResult
from ftfvs.analysis.statistics.paired_ratio import Direction, allow_for_workers, estimate, ratio_digits
from ftfvs.records import RunRecord

_CORRECTION_SHOWN = 0.01

Groups = Sequence[Sequence[Pair]]  # the pairs of each instance
Values = tuple[float, float]  # before and after; both are positive


@dataclass(frozen=True, kw_only=True)
class Measure:
    values: Callable[[Pair], Values]
    unit: str
    rise: str  # the verdicts
    fall: str
    assumed_noise: float  # of one pair's log ratio
    threshold: float
    floor: float  # a smaller change of a run is always tolerated
    floor_flag: str
    stall: float = 0.0  # what bad luck may add to any one run


def of_each(value: Callable[[RunRecord], float]) -> Callable[[Pair], Values]:
    return lambda pair: (value(pair[0]), value(pair[1]))


def usable_groups(matches: Sequence[Match], usable: Callable[[Pair], bool]) -> Groups:
    groups = ([pair for pair in match.pairs if same_machine(pair) and usable(pair)] for match in matches)
    return [group for group in groups if group]


def nothing_to_judge(matches: Sequence[Match], reason: str = "") -> CheckResult:
    apart = not all(same_machine(pair) for match in matches for pair in match.pairs)
    return CheckResult(NOT_JUDGED, OTHER_MACHINE if apart else reason)


def judge_ratio(groups: Groups, measure: Measure, conditions: Conditions, drift: Drift) -> CheckResult:
    measured = [(group, [measure.values(pair) for pair in group]) for group in groups]
    # Runs too small to matter would only dilute the others.
    if any(min(_medians(values)) > measure.floor for _, values in measured):
        measured = [(group, values) for group, values in measured if max(_medians(values)) > measure.floor]
    points = [_medians(values) for _, values in measured]
    log_ratios = [
        [math.log(after / before) - drift.shift for before, after in values] for _, values in measured
    ]
    # Among several pairs, a stall would show as spread.
    stall = math.log1p(measure.stall / min(points[0])) if sum(map(len, log_ratios)) == 1 else 0.0
    workers = [[new.worker if conditions.interleaved else 0 for _, new in group] for group, _ in measured]
    found = allow_for_workers(estimate(log_ratios, measure.assumed_noise), log_ratios, workers, drift.spread)
    found = replace(found, bias=(drift.least - stall, drift.most + stall))
    threshold = max(measure.threshold, measure.floor / geometric_mean(map(min, points)))
    direction, interval = found.judge(threshold, conditions.rates)
    result = CheckResult(SAME, interval=interval, points=points)
    correction = ""
    if abs(drift.shift) >= _CORRECTION_SHOWN:
        raw = ratio_digits(math.exp(found.mean + drift.shift))
        correction = f"{raw}x before the correction for the machine's speed"

    if direction in (Direction.UP, Direction.DOWN):
        rose = direction == Direction.UP
        runs = [group[0][1] for group, _ in measured]
        changes = _list_changes(runs, points, measure.unit, rose)
        verdict = measure.rise if rose else measure.fall
        return replace(result, verdict=verdict, detail=correction, changes=changes)
    if direction == Direction.OPEN:
        if growth := found.growth_to_settle(threshold, conditions.rates, conditions.interleaved):
            advice = f"about {growth * max(map(len, log_ratios))} repeats on each side would settle it"
        elif conditions.interleaved:
            advice = "it lies so near the threshold that only another threshold is likely to settle it"
        else:
            advice = "drift could hide or explain this; `ftfvs regression` would settle it"
        return replace(result, verdict=INCONCLUSIVE, detail="; ".join(filter(None, [correction, advice])))
    if direction == Direction.NOT_UP:
        result = replace(result, verdict=f"not {measure.rise}")
    if found.judge(measure.threshold, conditions.rates)[0] != direction:
        floor = f"{measure.floor:g} {measure.unit}"
        detail = f"a change of less than {floor} a run is tolerated ({measure.floor_flag})"
        result = replace(result, detail=detail, floor=floor)
    return result


def _medians(values: Sequence[Values]) -> Values:
    """As in an experiment's tables."""
    return median(before for before, _ in values), median(after for _, after in values)


def _list_changes(runs: Sequence[RunRecord], points: Sequence[Values], unit: str, rose: bool) -> list[Change]:
    ranked = sorted(zip(runs, points, strict=True), key=lambda item: item[1][1] / item[1][0], reverse=rose)
    return [
        Change(run, f"{before:.3g} -> {after:.3g} {unit} ({ratio_digits(after / before)}x)")
        for run, (before, after) in ranked
        if (after > before if rose else after < before)
    ]
