"""Worse: fewer instances finished."""

from collections.abc import Sequence

from ftfvs.analysis.compare.conditions import Conditions, cpu_seconds, own_seconds, same_machine
from ftfvs.analysis.compare.pairing import Match, Pair, finished
from ftfvs.analysis.compare.verdicts import NOT_JUDGED, SAME, Finding, Move
from ftfvs.notation import counted


def judge_finished(matches: Sequence[Match], conditions: Conditions) -> Finding:
    pairs = [pair for match in matches for pair in match.pairs]
    if all(any(run.status in ("error", "invalid") for run in pair) for pair in pairs):
        return Finding(NOT_JUDGED)
    lost, gained, doubtful = [], [], []
    for match in matches:
        pairs = match.pairs
        losses = [pair for pair in pairs if _gave_up(pair, conditions)]
        gains = [(base, new) for base, new in pairs if _gave_up((new, base), conditions)]
        # One stall of the machine must not lose an instance that most repeats finish.
        if 2 * len(losses) > len(pairs):
            lost.append(_move(losses[0]))
        elif 2 * len(gains) > len(pairs):
            gained.append(_move(gains[0]))
        elif flips := [p for p in pairs if finished(p[0]) != finished(p[1]) and _at_a_limit(p)]:
            doubtful.append(_move(flips[0]))
    parts = [f"{len(lost)} lost and {len(gained)} gained of {counted(len(matches), 'instance')}"]
    if doubtful:
        parts.append(f"{len(doubtful)} not counted, as noise or the limit explains them")
    if len(lost) > len(gained):
        return Finding("worse", "; ".join(parts), lost)
    if len(gained) > len(lost):
        return Finding("better", "; ".join(parts), lost + gained)
    return Finding(SAME, "; ".join(parts), lost + gained + doubtful) if lost or doubtful else Finding(SAME)


def _gave_up(pair: Pair, conditions: Conditions) -> bool:
    """Whether the first run finished and the second did not, by more than noise."""
    done, other = pair
    if not finished(done):
        return False
    share = conditions.thresholds.near_limit
    if other.status == "timeout":
        if not same_machine(pair) or own_seconds(done) > share * other.time_limit:
            return False
        # On a loaded machine a run reaches its limit having had only a part of that time.
        stretch = conditions.wall_drift if other.queued_seconds is None else 1.0
        return cpu_seconds(done) <= share * cpu_seconds(other) or (
            stretch * own_seconds(done) <= share * own_seconds(other)
        )
    if other.status == "memout":
        # A run killed at about the size that the other reached shows that both were at the limit.
        before, after = done.peak_mb or 0.0, other.peak_mb or 0.0
        return not 0 < after <= before * (1 + conditions.thresholds.memory)
    proof_lost = done.status == "optimal" and other.status == "feasible" and done.exact and other.exact
    return proof_lost or other.status == "unsupported"


def _at_a_limit(pair: Pair) -> bool:
    return any(run.status in ("timeout", "memout") for run in pair)


def _move(pair: Pair) -> Move:
    before, after = (
        run.status if run.seconds is None else f"{run.status} after {run.seconds:.3g} s" for run in pair
    )
    return Move(pair[1], f"{before} -> {after}")
