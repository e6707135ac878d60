"""Worse: heavier solutions."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from ftfvs.analysis.compare.conditions import Conditions
from ftfvs.analysis.compare.pairing import Match, Pair, same_luck, varies
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, NOT_JUDGED, SAME, Finding, Move
from ftfvs.analysis.statistics.paired_ratio import estimate
from ftfvs.analysis.tolerance import exceeds
from ftfvs.notation import counted, number_text

_ROUNDING = 1e-15
_RESHUFFLE = 0.01  # a harmless change to a heuristic moves weights both ways, and their mean a little
_ASSUMED_NOISE = 0.02
_NEEDLESS = math.log(2)  # stands for the ratio where the other side's solution is empty


def weights_repeat(matches: Sequence[Match]) -> bool:
    """Whether a solver's weights are free of chance, from all its matches in every family."""
    pairs = [pair for match in matches for pair in _weighed(match)]
    if varies(matches, lambda run: run.weight) or not all(map(same_luck, pairs)):
        return False
    changes = [_change(pair) for pair in pairs]
    if not (any(change > 0 for change in changes) and any(change < 0 for change in changes)):
        return True
    # Moves both ways are what chance looks like, unless the solver is known to follow its seed.
    tried_twice = any(len({run.seed for run in match.new}) < len(match.new) for match in matches)
    return tried_twice or all(new.algorithm for _, new in pairs)


def judge_weight(matches: Sequence[Match], repeatable: bool, conditions: Conditions) -> Finding:
    groups = [pairs for pairs in map(_weighed, matches) if pairs]
    if not groups:
        return Finding(NOT_JUDGED)
    points = [(_typical(pairs, 0), _typical(pairs, 1)) for pairs in groups]
    return replace(_judge(groups, repeatable, conditions), points=points)


def _judge(groups: Sequence[Sequence[Pair]], repeatable: bool, conditions: Conditions) -> Finding:
    changes = [[_change(pair) for pair in pairs] for pairs in groups]
    if not any(map(any, changes)):
        return Finding(SAME)
    means = [fmean(repeats) for repeats in changes]
    mean, limit = fmean(means), math.log1p(conditions.thresholds.weight) + _ROUNDING
    heavier, lighter = sum(own > 0 for own in means), sum(own < 0 for own in means)
    detail = f"{heavier} heavier and {lighter} lighter of {counted(len(groups), 'instance')}"
    detail += f", {math.expm1(mean):+.2%} on average"
    sign = 1 if mean >= 0 else -1
    moved = sorted((pairs for pairs in groups if sign * _mean(pairs) > 0), key=lambda p: -sign * _mean(p))
    moves = [_move(max(pairs, key=lambda pair: sign * _change(pair))) for pairs in moved]
    if repeatable:
        if heavier and lighter:
            limit = max(limit, math.log1p(_RESHUFFLE))
        return Finding("worse" if mean > limit else "better" if mean < -limit else SAME, detail, moves)
    found = estimate(changes, conditions.alpha, _ASSUMED_NOISE)
    if found.low > limit or found.high < -limit:
        return Finding("worse" if mean > 0 else "better", detail, moves, found.interval)
    if found.direction(conditions.thresholds.weight) == SAME:
        return Finding(SAME, detail, moves, found.interval)
    advice = "the answers vary by chance; make the solver follow its seed, or add repeats"
    return Finding(INCONCLUSIVE, f"{detail}; {advice}", moves, found.interval)


def _weighed(match: Match) -> list[Pair]:
    """What a run holds at its time limit depends on the machine, so only finished runs count."""
    return [pair for pair in match.finished_pairs if None not in (pair[0].weight, pair[1].weight)]


def _change(pair: Pair) -> float:
    before, after = (run.weight or 0.0 for run in pair)
    if not exceeds(max(before, after), min(before, after)):
        return 0.0
    return math.log(after / before) if before and after else math.copysign(_NEEDLESS, after - before)


def _typical(pairs: Sequence[Pair], side: int) -> float:
    return fmean(pair[side].weight or 0.0 for pair in pairs)


def _mean(pairs: Sequence[Pair]) -> float:
    return fmean(map(_change, pairs))


def _move(pair: Pair) -> Move:
    before, after = (number_text(run.weight or 0.0) for run in pair)
    return Move(pair[1], f"weight {before} -> {after}")
