"""Slower or faster, and peak memory likewise."""

from collections.abc import Sequence
from dataclasses import replace

from ftfvs.analysis.compare.conditions import Conditions, Drift, cpu_seconds, own_seconds, queue_known
from ftfvs.analysis.compare.pairing import Match, Pair, finished
from ftfvs.analysis.compare.ratios import (
    Groups,
    Measure,
    judge_ratio,
    nothing_to_judge,
    of_each,
    usable_groups,
)
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, Change, CheckResult
from ftfvs.analysis.statistics.paired_ratio import ErrorRates
from ftfvs.notation import counted

# A mean hides a single instance that is this many times slower, and by this many seconds.
OUTLIER_FACTOR = 4.0
OUTLIER_SECONDS = 0.25


def time_measure(conditions: Conditions) -> Measure:
    return Measure(
        values=of_each(own_seconds),
        unit="s",
        rise="slower",
        fall="faster",
        assumed_noise=0.15,
        threshold=conditions.thresholds.time,
        floor=conditions.thresholds.min_seconds,
        floor_flag="--min-seconds",
        stall=0.05,
    )


def judge_time(matches: Sequence[Match], conditions: Conditions) -> CheckResult:
    groups = usable_groups(matches, _timed)
    if not groups:
        return nothing_to_judge(matches)
    pairs = [pair for group in groups for pair in group]
    measure, drift = time_measure(conditions), conditions.drift(pairs)
    if all(map(queue_known, pairs)):
        result = judge_ratio(groups, measure, conditions, drift.while_computing(pairs))
    else:
        halved = replace(conditions, rates=ErrorRates(conditions.rates.alarm / 2, conditions.rates.clearance))
        cpu = replace(measure, values=of_each(cpu_seconds), unit="s of CPU")
        result = _combine(judge_ratio(groups, cpu, halved, drift), _judge_wall(groups, measure, halved))
    if result.verdict != "slower" and (outliers := _find_outliers(groups, drift, measure.threshold)):
        detail = f"{counted(len(outliers), 'instance')} at least {OUTLIER_FACTOR:g} times slower"
        result = replace(result, verdict="slower", detail=detail, changes=outliers, floor="")
    if cut := sum(not all(map(finished, pair)) for pair in pairs):
        warning = f"in {counted(cut, 'pair')} one run met its limit, and counts as if it had finished there"
        detail = "; ".join(filter(None, [result.detail, warning]))
        interval = result.interval and replace(result.interval, censored=True)
        result = replace(result, detail=detail, interval=interval)
    return result


def judge_memory(matches: Sequence[Match], conditions: Conditions) -> CheckResult:
    groups = usable_groups(matches, lambda pair: all(finished(run) and run.peak_mb for run in pair))
    if not groups:
        return nothing_to_judge(matches)
    measure = Measure(
        values=of_each(lambda run: run.peak_mb or 0.0),
        unit="MB",
        rise="larger",
        fall="smaller",
        assumed_noise=0.03,
        threshold=conditions.thresholds.memory,
        floor=conditions.thresholds.min_mb,
        floor_flag="--min-mb",
    )
    return judge_ratio(groups, measure, conditions, Drift())


def _judge_wall(groups: Groups, measure: Measure, conditions: Conditions) -> CheckResult:
    """An unknown wait for a core can make NEW look slower only if it is in NEW's runs."""
    drift = conditions.wall_drift([pair for group in groups for pair in group])
    known = [pairs for group in groups if (pairs := [p for p in group if p[1].queued_seconds is not None])]
    if conditions.interleaved or 2 * sum(map(len, known)) < sum(map(len, groups)):
        return judge_ratio(groups, measure, conditions, drift)
    measured = conditions.drift([pair for group in known for pair in group])
    return judge_ratio(known, measure, conditions, replace(measured, least=drift.least))


def _timed(pair: Pair) -> bool:
    """A timeout is only a lower bound, so it tells something only against a shorter finished run."""
    if any(run.seconds is None or run.cpu_seconds is None for run in pair):
        return False
    shorter, longer = sorted(pair, key=own_seconds)
    if longer.status == "timeout":
        return finished(shorter) and (queue_known(pair) or cpu_seconds(shorter) <= cpu_seconds(longer))
    return finished(shorter) and finished(longer)


def _combine(cpu: CheckResult, wall: CheckResult) -> CheckResult:
    """CPU time is the steadier, but only wall time sees a solver wait."""
    if cpu.verdict == "slower":
        return cpu
    if wall.verdict in ("slower", "faster"):
        return wall
    assert cpu.interval and wall.interval
    return wall if wall.verdict == INCONCLUSIVE and wall.interval.ratio > cpu.interval.high else cpu


def _find_outliers(groups: Groups, drift: Drift, threshold: float) -> list[Change]:
    factor, found = max(OUTLIER_FACTOR, 1 + threshold) * drift.largest_factor, []
    for group in groups:
        # A machine can stall for a moment, but that costs no CPU time and does not hit every repeat.
        value = own_seconds if len(group) > 1 and all(map(queue_known, group)) else cpu_seconds
        if all(value(new) > max(factor * value(base), value(base) + OUTLIER_SECONDS) for base, new in group):
            base, new = group[0]
            found.append((value(new) / value(base), Change(new, f"{value(base):.3g} -> {value(new):.3g} s")))
    return [change for _, change in sorted(found, key=lambda item: -item[0])]
