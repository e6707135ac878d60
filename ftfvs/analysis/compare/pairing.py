"""Match the runs of two experiments by instance content and solver."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass

from ftfvs.analysis.compare.verdicts import Unpaired
from ftfvs.analysis.evidence import FINISHED
from ftfvs.analysis.order import solver_order
from ftfvs.records import Experiment, RunRecord

Pair = tuple[RunRecord, RunRecord]


@dataclass(frozen=True)
class Match:
    """All runs of one solver on one instance, by repeat. `base` is empty where only NEW has any."""

    key: str
    base: Sequence[RunRecord]
    new: Sequence[RunRecord]

    @property
    def pairs(self) -> list[Pair]:
        return list(zip(self.base, self.new, strict=False))

    @property
    def answered_pairs(self) -> list[Pair]:
        return [pair for pair in self.pairs if all(run.weight is not None for run in pair)]

    @property
    def finished_pairs(self) -> list[Pair]:
        """Those in which neither side was stopped by the clock, so that the machine had no say."""
        return [pair for pair in self.pairs if all(finished(run) and not at_limit(run) for run in pair)]


def finished(run: RunRecord) -> bool:
    return run.status in FINISHED


def at_limit(run: RunRecord) -> bool:
    """Whether the clock ended it. It may have an answer all the same."""
    return run.status == "timeout" or (run.anytime and run.status == "feasible")


def same_randomness(pair: Pair) -> bool:
    """Whether seeds cannot explain a difference. Of the built-in solvers only `local` draws on its seed."""
    return pair[0].seed == pair[1].seed or pair[1].algorithm not in (None, "local")


def varies(matches: Iterable[Match], value: Callable[[RunRecord], Hashable]) -> bool:
    """Whether one side, given the same seed twice, finished with two different values."""
    for match in matches:
        for side in match.base, match.new:
            seen = {(run.seed, value(run)) for run in side if finished(run) and not at_limit(run)}
            if len(seen) > len({seed for seed, _ in seen}):
                return True
    return False


def seed_repeated(matches: Iterable[Match]) -> bool:
    """Whether NEW ran some seed twice, so that `varies` had a chance to notice."""
    return any(len({run.seed for run in match.new}) < len(match.new) for match in matches)


def match_runs(
    base: Experiment, new: Experiment, solvers: tuple[str, str] | None = None
) -> tuple[dict[tuple[str, str], list[Match]], list[Unpaired]]:
    """The matches by NEW's solver and family, and the runs left over.

    With `solvers`, the first in BASE is paired with the second in NEW, and the rest are ignored.
    """
    before = _by_instance(base, solvers[0] if solvers else None)
    after = _by_instance(new, solvers[1] if solvers else None)
    partner: dict[int, list[RunRecord]] = {}
    # One graph can stand in an experiment twice: its namesake goes first, then one of its family.
    for likeness in (lambda run: (run.family, run.instance), lambda run: run.family, lambda run: None):
        free = defaultdict(list)
        for key, runs in reversed(before):
            free[key, None if solvers else runs[0].solver, likeness(runs[0])].append(runs)
        for number, (key, runs) in enumerate(after):
            candidates = free[key, None if solvers else runs[0].solver, likeness(runs[0])]
            if number not in partner and candidates:
                partner[number] = candidates.pop()
        taken = {id(runs) for runs in partner.values()}
        before = [(key, runs) for key, runs in before if id(runs) not in taken]

    matches = defaultdict(list)
    only_base = [run for _, runs in before for run in runs]
    only_new: list[RunRecord] = []
    for number, (key, runs) in enumerate(after):
        match = Match(key, partner.get(number, []), runs)
        matches[runs[0].solver, runs[0].family].append(match)
        only_base += match.base[len(match.new) :]
        only_new += match.new[len(match.base) :]
    place = {name: index for index, name in enumerate(solver_order(new.runs))}
    cells = sorted(matches, key=lambda cell: (place[cell[0]], cell[1]))
    return {cell: matches[cell] for cell in cells}, [*_grouped("BASE", only_base), *_grouped("NEW", only_new)]


def _by_instance(experiment: Experiment, solver: str | None) -> list[tuple[str, list[RunRecord]]]:
    keys = {record.instance: record.key for record in experiment.instances}
    groups = defaultdict(list)
    for run in sorted(experiment.runs, key=lambda run: run.repeat):
        if solver in (None, run.solver):
            groups[run.solver, run.instance].append(run)
    return [(keys[instance], runs) for (_, instance), runs in sorted(groups.items())]


def _grouped(side: str, runs: Iterable[RunRecord]) -> list[Unpaired]:
    groups = defaultdict(list)
    for run in runs:
        groups[run.solver, run.family].append(run)
    return [Unpaired(side, solver, family, runs) for (solver, family), runs in sorted(groups.items())]
