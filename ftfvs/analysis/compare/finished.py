"""Worse: fewer instances finished, or answered at the limit."""

from collections.abc import Sequence

from ftfvs.analysis.compare.conditions import Conditions, cpu_seconds, own_seconds, same_machine
from ftfvs.analysis.compare.pairing import Match, Pair, at_limit, finished
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, NOT_JUDGED, SAME, Change, CheckResult
from ftfvs.notation import counted
from ftfvs.records import RunRecord

_BROKEN = ("error", "invalid")
_LIMITS = ("timeout", "memout")


def ever_answers(matches: Sequence[Match]) -> bool:
    """From a solver's matches in every family: it is usual for one family to be too hard."""
    return any(
        run.weight is not None or finished(run) for match in matches for run in (*match.base, *match.new)
    )


def judge_finished(matches: Sequence[Match], answering: bool, conditions: Conditions) -> CheckResult:
    pairs = [pair for match in matches for pair in match.pairs]
    if all(base.status in _BROKEN for base, _ in pairs):
        return CheckResult(INCONCLUSIVE, "every run of BASE failed, so there is nothing to compare with")
    if all(any(run.status in _BROKEN for run in pair) for pair in pairs):
        return CheckResult(NOT_JUDGED)
    if not answering and all(run.status in _LIMITS for pair in pairs for run in pair):
        return CheckResult(INCONCLUSIVE, "this solver has no answer on either side; raise the limits")
    lost, gained, doubtful = [], [], []
    for match in matches:
        pairs = match.pairs
        losses = [pair for pair in pairs if _gave_up(pair, conditions)]
        gains = [(base, new) for base, new in pairs if _gave_up((new, base), conditions)]
        # One stall of the machine must not lose an instance that most repeats finish.
        if 2 * len(losses) > len(pairs):
            lost.append(_describe_change(losses[0]))
        elif 2 * len(gains) > len(pairs):
            gained.append(_describe_change(gains[0]))
        elif flips := [p for p in pairs if finished(p[0]) != finished(p[1]) and _at_a_limit(p)]:
            doubtful.append(_describe_change(flips[0]))
    parts = [f"{len(lost)} lost and {len(gained)} gained of {counted(len(matches), 'instance')}"]
    if doubtful:
        parts.append(f"{len(doubtful)} not counted, as noise or the limit explains them")
    if len(lost) > len(gained):
        return CheckResult("worse", "; ".join(parts), lost)
    if len(gained) > len(lost):
        return CheckResult("better", "; ".join(parts), lost + gained)
    if lost or doubtful:
        return CheckResult(SAME, "; ".join(parts), lost + gained + doubtful)
    return CheckResult(SAME)


def _gave_up(pair: Pair, conditions: Conditions) -> bool:
    """Whether the first run finished, or had an answer, and the second did not, by more than noise."""
    done, other = pair
    share = conditions.thresholds.near_limit
    if at_limit(done) and done.weight is not None and other.status == "timeout":
        early = not done.progress or done.progress[0][0] <= share * other.time_limit
        return other.weight is None and early and same_machine(pair)
    if not finished(done) and done.weight is None:
        return False
    proof_lost = done.status == "optimal" and other.status == "feasible" and done.exact and other.exact
    if other.status == "timeout" or (proof_lost and at_limit(other)):
        if not same_machine(pair) or own_seconds(done) > share * other.time_limit:
            return False
        # On a loaded machine a run reaches its limit having had only a part of that time.
        stretch = conditions.wall_drift([pair]).largest_factor if other.queued_seconds is None else 1.0
        return cpu_seconds(done) <= share * cpu_seconds(other) or (
            stretch * own_seconds(done) <= share * own_seconds(other)
        )
    if other.status == "memout":
        # A run killed at about the size that the other reached shows that both were at the limit.
        before, after = done.peak_mb or 0.0, other.peak_mb or 0.0
        return not 0 < after <= before * (1 + conditions.thresholds.memory)
    return proof_lost or other.status == "unsupported"


def _at_a_limit(pair: Pair) -> bool:
    return any(run.status in _LIMITS for run in pair)


def _describe_change(pair: Pair) -> Change:
    return Change(pair[1], " -> ".join(map(_describe_run, pair)))


def _describe_run(run: RunRecord) -> str:
    text = run.status if run.seconds is None else f"{run.status} after {run.seconds:.3g} s"
    return f"{text} with an answer" if run.status == "timeout" and run.weight is not None else text
