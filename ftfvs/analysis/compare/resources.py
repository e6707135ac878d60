"""Slower or faster, and peak memory likewise."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean

from ftfvs.analysis.compare.conditions import Conditions, cpu_seconds, own_seconds, queue_known, same_machine
from ftfvs.analysis.compare.pairing import Match, Pair, finished
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, NOT_JUDGED, Finding, Move, ratio_digits
from ftfvs.analysis.statistics.paired_ratio import DOWN, UP, Estimate, estimate
from ftfvs.notation import counted
from ftfvs.records import RunRecord

OTHER_MACHINE = "measured on different machines"
NEEDS_INTERLEAVING = "drift could hide or explain this; `ftfvs regression` would settle it"
# A mean hides one instance that falls off a cliff: this many times slower, and by this many seconds.
CLIFF_FACTOR = 4.0
CLIFF_SECONDS = 0.25
_STALL_SECONDS = 0.01


@dataclass(frozen=True)
class _Scale:
    value: Callable[[RunRecord], float]
    unit: str
    words: dict[str, str]
    assumed_noise: float
    threshold: float
    floor: float
    stall: float = 0.0  # what bad luck may add to any one run


def judge_time(matches: Sequence[Match], conditions: Conditions) -> Finding:
    groups = _groups(matches, _timed)
    if not groups:
        return _nothing_to_judge(matches)
    pairs = [pair for group in groups for pair in group]
    limits = conditions.thresholds
    scale = _Scale(
        own_seconds,
        "s",
        {UP: "slower", DOWN: "faster"},
        0.15,
        limits.time,
        limits.min_seconds,
        _STALL_SECONDS,
    )
    drift = conditions.drift(pairs)
    if all(map(queue_known, pairs)):
        finding = _judge(groups, scale, conditions, _awake_drift(pairs, drift))
    else:
        shared = replace(conditions, alpha=conditions.alpha / 2)
        cpu = _judge(groups, replace(scale, value=cpu_seconds, unit="s of CPU"), shared, drift)
        finding = _either(cpu, _judge_wall(groups, scale, shared))
    if finding.verdict != "slower" and (cliffs := _cliffs(groups, drift[0], limits.time)):
        detail = f"{counted(len(cliffs), 'instance')} at least {CLIFF_FACTOR:g} times slower"
        finding = replace(finding, verdict="slower", detail=detail, moves=cliffs)
    if cut := sum(not all(map(finished, pair)) for pair in pairs):
        warning = f"in {counted(cut, 'pair')} one run met its limit, and counts as if it had finished there"
        detail = "; ".join(filter(None, [finding.detail, warning]))
        interval = finding.interval and replace(finding.interval, censored=True)
        finding = replace(finding, detail=detail, interval=interval)
    return finding


def judge_memory(matches: Sequence[Match], conditions: Conditions) -> Finding:
    groups = _groups(matches, lambda pair: all(finished(run) and run.peak_mb for run in pair))
    if not groups:
        return _nothing_to_judge(matches)
    limits = conditions.thresholds
    scale = _Scale(_peak, "MB", {UP: "larger", DOWN: "smaller"}, 0.03, limits.memory, limits.min_mb)
    return _judge(groups, scale, conditions, [1.0, 1.0])


def _awake_drift(pairs: Sequence[Pair], drift: Sequence[float]) -> list[float]:
    """A machine's speed does not change how long a solver sleeps."""
    computing = max(fmean(cpu_seconds(pair[i]) / own_seconds(pair[i]) for pair in pairs) for i in (0, 1))
    return [1 + computing * (factor - 1) for factor in drift]


def _judge_wall(groups: Sequence[Sequence[Pair]], scale: _Scale, conditions: Conditions) -> Finding:
    """An unknown wait for a core can make NEW look slower only if it is in NEW's runs."""
    known = [pairs for group in groups if (pairs := [p for p in group if p[1].queued_seconds is not None])]
    if conditions.interleaved or 2 * sum(map(len, known)) < sum(map(len, groups)):
        return _judge(groups, scale, conditions, [conditions.wall_drift] * 2)
    longer, _ = conditions.drift([pair for group in known for pair in group])
    return _judge(known, scale, conditions, [longer, conditions.wall_drift])


def _peak(run: RunRecord) -> float:
    return run.peak_mb or 0.0


def _timed(pair: Pair) -> bool:
    """A timeout is only a lower bound, so it tells something only against a shorter finished run."""
    if any(run.seconds is None or run.cpu_seconds is None for run in pair):
        return False
    shorter, longer = sorted(pair, key=own_seconds)
    if longer.status == "timeout":
        return finished(shorter) and (queue_known(pair) or cpu_seconds(shorter) <= cpu_seconds(longer))
    return finished(shorter) and finished(longer)


def _groups(matches: Sequence[Match], usable: Callable[[Pair], bool]) -> list[list[Pair]]:
    groups = ([pair for pair in match.pairs if same_machine(pair) and usable(pair)] for match in matches)
    return [group for group in groups if group]


def _nothing_to_judge(matches: Sequence[Match]) -> Finding:
    apart = not all(same_machine(pair) for match in matches for pair in match.pairs)
    return Finding(NOT_JUDGED, OTHER_MACHINE if apart else "")


def _judge(
    groups: Sequence[Sequence[Pair]], scale: _Scale, conditions: Conditions, drift: Sequence[float]
) -> Finding:
    # Runs too small to matter would only dilute the others.
    if any(min(_typical(group, scale)) > scale.floor for group in groups):
        groups = [group for group in groups if max(_typical(group, scale)) > scale.floor]
    points = [_typical(group, scale) for group in groups]
    changes = [[math.log(scale.value(new) / scale.value(base)) for base, new in group] for group in groups]
    noise = scale.assumed_noise
    if sum(map(len, groups)) == 1:  # among more pairs, a stall would show as spread
        noise = max(noise, math.log1p(scale.stall / min(points[0])))
    found = estimate(changes, conditions.alpha, noise)
    found = replace(found, below=math.log(drift[0]), above=math.log(drift[1]))
    threshold = max(scale.threshold, scale.floor / geometric_mean(map(min, points)))
    direction = found.direction(threshold)
    sign = 1 if found.mean >= 0 else -1
    ranked = sorted(zip(groups, changes, strict=True), key=lambda item: -sign * fmean(item[1]))
    moves = [_move(group, scale) for group, repeats in ranked if sign * fmean(repeats) > 0]
    if direction == INCONCLUSIVE:
        advice = _advice(found, threshold, max(map(len, groups)))
        return Finding(INCONCLUSIVE, advice, (), found.interval, points)
    if direction in scale.words:
        return Finding(scale.words[direction], "", moves, found.interval, points)
    return Finding(direction, "", (), found.interval, points)


def _advice(found: Estimate, threshold: float, repeats: int) -> str:
    if growth := found.growth_to_settle(threshold):
        return f"about {growth * repeats} repeats on each side would settle it"
    if found.below or found.above:
        return NEEDS_INTERLEAVING
    return "it lies at the threshold; another threshold would settle it"


def _either(cpu: Finding, wall: Finding) -> Finding:
    """CPU time is the steadier, but only wall time sees a solver wait."""
    if cpu.verdict == "slower":
        return cpu
    if wall.verdict in ("slower", "faster"):
        return wall
    assert cpu.interval and wall.interval
    return wall if wall.verdict == INCONCLUSIVE and wall.interval.ratio > cpu.interval.high else cpu


def _cliffs(groups: Sequence[Sequence[Pair]], drift: float, threshold: float) -> list[Move]:
    factor, found = max(CLIFF_FACTOR, 1 + threshold) * drift, []
    for group in groups:
        # A machine can stall for a moment, but that costs no CPU time and does not hit every repeat.
        value = own_seconds if len(group) > 1 and all(map(queue_known, group)) else cpu_seconds
        if all(value(new) > max(factor * value(base), value(base) + CLIFF_SECONDS) for base, new in group):
            base, new = group[0]
            found.append((value(new) / value(base), Move(new, f"{value(base):.3g} -> {value(new):.3g} s")))
    return [move for _, move in sorted(found, key=lambda item: -item[0])]


def _typical(group: Sequence[Pair], scale: _Scale) -> tuple[float, float]:
    before, after = (geometric_mean(scale.value(pair[side]) for pair in group) for side in (0, 1))
    return before, after


def _move(group: Sequence[Pair], scale: _Scale) -> Move:
    before, after = _typical(group, scale)
    return Move(group[0][1], f"{before:.3g} -> {after:.3g} {scale.unit} ({ratio_digits(after / before)}x)")
