"""Whether one experiment is wrong, worse, slower or does more work than another."""

from collections.abc import Sequence

from ftfvs.analysis.compare.answers import judge_answers, lightest_solutions
from ftfvs.analysis.compare.conditions import Conditions, same_machine
from ftfvs.analysis.compare.finished import judge_finished
from ftfvs.analysis.compare.pairing import Match, match_runs
from ftfvs.analysis.compare.resources import judge_memory, judge_time
from ftfvs.analysis.compare.verdicts import CHECKS, NOT_JUDGED, Comparison, Finding, Row, Thresholds
from ftfvs.analysis.compare.weight import judge_weight, weights_repeat
from ftfvs.analysis.compare.work import judge_work
from ftfvs.errors import InputError, unknown_name
from ftfvs.notation import counted
from ftfvs.records import Experiment

INTERLEAVED = "interleaved"  # a manifest's key: {"session": shared by the two sides, "looks": how many}


def compare(
    base: Experiment,
    new: Experiment,
    thresholds: Thresholds | None = None,
    solvers: tuple[str, str] | None = None,
    folders: tuple[str, str] = ("BASE", "NEW"),
) -> Comparison:
    """Judge each solver on each family. `solvers` pairs one of BASE with another of NEW."""
    thresholds = thresholds or Thresholds()
    for name, experiment, folder in zip(solvers or (), (base, new), folders, strict=False):
        if name not in (names := {run.solver for run in experiment.runs}):
            raise InputError(unknown_name("solver", name, names), folder)
    lightest = lightest_solutions([base, new])
    cells, unpaired = match_runs(base, new, solvers)
    paired = {cell: [match for match in matches if match.base] for cell, matches in cells.items()}
    if not any(paired.values()):
        raise InputError(f"{folders[0]} and {folders[1]} have no runs in common: {_why_apart(base, new)}")

    repeatable = {
        solver: weights_repeat([m for cell, matches in paired.items() if cell[0] == solver for m in matches])
        for solver in {solver for solver, _ in paired}
    }
    match new.manifest.get(INTERLEAVED):
        case {"looks": int(looks)} as session if looks > 0 and session == base.manifest.get(INTERLEAVED):
            interleaved = True
        case _:
            interleaved, looks = False, 1
    # Time and memory in each row, and weight where it varies by chance.
    intervals = sum(2 if repeatable[solver] else 3 for (solver, _), matches in paired.items() if matches)
    conditions = Conditions(thresholds, interleaved, (1 - thresholds.confidence) / (intervals * looks))

    rows = []
    for (solver, family), matches in paired.items():
        findings = dict.fromkeys(CHECKS, Finding(NOT_JUDGED))
        findings["answers"] = judge_answers(cells[solver, family], lightest)
        if matches:
            findings["finished"] = judge_finished(matches, conditions)
            findings["weight"] = judge_weight(matches, repeatable[solver], conditions)
            findings["work"] = judge_work(matches, thresholds.work)
            findings["time"] = judge_time(matches, conditions)
            findings["memory"] = judge_memory(matches, conditions)
        pairs = sum(len(match.pairs) for match in matches)
        row = Row(cells[solver, family][0].new[0], len(matches), pairs, findings)
        if matches or row.regressions:
            rows.append(row)
    notes = _notes([match for matches in paired.values() for match in matches], conditions, intervals, looks)
    return Comparison(*folders, thresholds, rows, unpaired, notes)


def _why_apart(base: Experiment, new: Experiment) -> str:
    if not {record.key for record in base.instances} & {record.key for record in new.instances}:
        return "no instance has the same edges, weights and d in both"
    return "no solver of one name ran on the same instance in both; --solvers pairs two names"


def _notes(matches: Sequence[Match], conditions: Conditions, intervals: int, looks: int) -> list[str]:
    pairs = [pair for match in matches for pair in match.pairs]
    apart = sum(not same_machine(pair) for pair in pairs)
    notes = []
    if apart:
        notes.append(
            f"{apart} of {counted(len(pairs), 'pair')} ran on different machines: "
            "their times, timeouts and memory are not judged."
        )
    if apart == len(pairs):
        return notes
    if copies := sum(base == new and bool(base.seconds) for base, new in pairs):
        notes.append(f"In {counted(copies, 'pair')} both sides hold one and the same measurement.")
    corrected = counted(intervals, "comparison") + (f" and {looks} looks" if looks > 1 else "")
    notes.append(
        f"Ratios are NEW over BASE, with {conditions.thresholds.confidence * 100:g}% intervals "
        f"corrected for {corrected}."
    )
    if not conditions.interleaved:
        notes.append(
            "The sides were not interleaved, so time intervals are widened for the machine's drift; "
            "`ftfvs regression` sees smaller changes."
        )
    return notes
