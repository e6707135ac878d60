"""Wrong: an invalid answer, a changed or refuted proof, a new crash."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ftfvs.analysis.compare.pairing import Match
from ftfvs.analysis.compare.verdicts import Change, CheckResult
from ftfvs.analysis.evidence import Observations
from ftfvs.analysis.tolerance import exceeds
from ftfvs.notation import counted, number_text
from ftfvs.records import Experiment, RunRecord


def lightest_solutions(experiments: Iterable[Experiment]) -> dict[str, float]:
    """The least verified weight of each instance, by its key."""
    lightest: dict[str, float] = {}
    for experiment in experiments:
        for key, evidence in Observations(experiment).evidence.items():
            if evidence.lightest is not None:
                lightest[key] = min(evidence.lightest.weight, lightest.get(key, math.inf))
    return lightest


def judge_answers(matches: Sequence[Match], lightest: Mapping[str, float]) -> CheckResult:
    changes = []
    for match in matches:
        errors = (Change(run, _find_error(run, match.base, lightest.get(match.key))) for run in match.new)
        changes += [change for change in errors if change.text][:1]
    if changes:
        return CheckResult("wrong", f"on {len(changes)} of {counted(len(matches), 'instance')}", changes)
    crashes = [
        Change(run, _with_message("no answer", run)) for m in matches for run in m.new[:1] if _crashed(run)
    ]
    if crashes:
        return CheckResult("crashes", f"on {counted(len(crashes), 'instance')}, none of them new", crashes)
    if mended := sum(any(map(_crashed, match.base)) for match in matches):
        return CheckResult("ok", f"BASE crashed on {counted(mended, 'instance')}, so these were not compared")
    return CheckResult("ok")


def _find_error(run: RunRecord, base: Sequence[RunRecord], lightest: float | None) -> str:
    if run.status == "invalid":
        old = any(before.status == "invalid" for before in base)
        return _with_message("invalid answer, as in BASE" if old else "invalid answer", run)
    if _crashed(run) and base and not any(map(_crashed, base)):
        return _with_message("new crash", run)
    if failed := [check for check, passed in run.checks.items() if not passed]:
        return f"fails the family's check {', '.join(failed)}"
    proved = _proved(run)
    for was in map(_proved, base):
        if was is None:
            continue
        if proved is not None and exceeds(max(was, proved), min(was, proved)):
            return f"the proved optimum changed from {_optimum(was)} to {_optimum(proved)}"
        if run.weight is not None and exceeds(was, run.weight):
            return f"the weight {number_text(run.weight)} refutes BASE's proved optimum, {_optimum(was)}"
    if lightest is None:
        return ""
    known = f"but a solution of weight {number_text(lightest)} is known"
    if proved is not None and exceeds(proved, lightest):
        return f"the proved optimum is {_optimum(proved)}, {known}"
    if run.status == "infeasible":
        return f"says infeasible, {known}"
    if run.lower_bound is not None and exceeds(run.lower_bound, lightest):
        return f"the lower bound is {number_text(run.lower_bound)}, {known}"
    return ""


def _crashed(run: RunRecord) -> bool:
    return run.status == "error"


def _proved(run: RunRecord) -> float | None:
    """The proved optimum, which is infinite for an infeasible instance."""
    if run.status == "infeasible" and (run.exact or run.algorithm):
        return math.inf
    return run.weight if run.status == "optimal" and run.exact else None


def _optimum(weight: float) -> str:
    return "infeasible" if math.isinf(weight) else number_text(weight)


def _with_message(what: str, run: RunRecord) -> str:
    lines = run.message.strip().splitlines()
    return f"{what}: {lines[-1][:200]}" if lines else what
