"""Whether a run that was made again agrees with its stored record."""

from typing import Literal, NamedTuple

from ftfvs.audit.contradictions import find_contradiction
from ftfvs.notation import number_text
from ftfvs.records import InstanceRecord, RunRecord

Verdict = Literal["identical", "same weight", "need not repeat", "differs"]

_AT_A_LIMIT = ("timeout", "memout")
_FAILED = ("error", "invalid")


class Agreement(NamedTuple):
    stored: RunRecord
    fresh: RunRecord | None
    verdict: Verdict
    reason: str = ""


def compare_runs(record: InstanceRecord, stored: RunRecord, fresh: RunRecord) -> Agreement:
    """Both ran on the instance of `record`. Times are not compared."""
    change = f"{_outcome(stored)} then, {_outcome(fresh)} now"
    if contradiction := find_contradiction(record, [stored, fresh]):
        return Agreement(stored, fresh, "differs", f"{change}; {contradiction}")
    if stored.status != fresh.status and (fresh.status in _FAILED or stored.status in _FAILED):
        return Agreement(stored, fresh, "differs", f"{change} ({fresh.message or stored.message})")
    if fresh.status in _FAILED:
        return Agreement(stored, fresh, "need not repeat", f"{fresh.status} both times")
    answered = stored.weight is not None or stored.status not in _AT_A_LIMIT
    if answered and (stored.status, stored.weight) == (fresh.status, fresh.weight):
        return Agreement(stored, fresh, "identical" if stored.solution == fresh.solution else "same weight")
    if stored.status in _AT_A_LIMIT or fresh.status in _AT_A_LIMIT or fresh.anytime:
        return Agreement(stored, fresh, "need not repeat", change)
    return Agreement(stored, fresh, "differs", change)


def _outcome(run: RunRecord) -> str:
    return run.status if run.weight is None else f"{run.status} with weight {number_text(run.weight)}"
