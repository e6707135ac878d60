"""Run two sides turn about, and go on only with the rows whose verdict is open."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from time import monotonic

from tqdm import tqdm

from ftfvs.analysis.compare.pairing import finished
from ftfvs.analysis.compare.verdicts import INCONCLUSIVE, Comparison, Row
from ftfvs.harness.config.settings import Config, Limits
from ftfvs.harness.execution.runner import Runner
from ftfvs.harness.instances.building import BuiltInstance
from ftfvs.harness.machine import usable_cores
from ftfvs.records import RunRecord
from ftfvs.regression.sides import SolverPairs

# The repeats of each seed after which the verdicts are looked at. The intervals allow for every look.
LOOKS = (1, 2, 3, 5, 7, 10, 14, 20, 30, 45, 70, 100)
_COMPILED_SECONDS = 5

Runs = tuple[list[RunRecord], list[RunRecord]]


@dataclass(frozen=True)
class Task:
    """One solver on one instance."""

    solver: str
    built: BuiltInstance
    limits: Limits


def run_rounds(
    config: Config,
    rivals: SolverPairs,
    bouts: Sequence[Task],
    judge: Callable[[Runs], Comparison],
    deadline: float,
) -> Runs:
    """BASE's and NEW's runs. The first round is always completed; later ones stop at the deadline."""
    runs: Runs = [], []
    with ExitStack() as stack:
        progress = stack.enter_context(tqdm(total=0, unit="pair", desc="loading", leave=False, disable=None))
        runners = {
            name: [stack.enter_context(Runner(side.entry, side.package)) for side in rivals[name]]
            for name in dict.fromkeys(bout.solver for bout in bouts)
        }
        with ThreadPoolExecutor(usable_cores()) as pool:
            list(pool.map(_prepare, [pair[side] for side in (0, 1) for pair in runners.values()]))
        done = 0
        for look in LOOKS:
            repeats = range(done, done := look * config.repeats)
            progress.total += len(repeats) * len(bouts)
            progress.set_description(f"round {LOOKS.index(look) + 1}")
            hopeless = set()
            for repeat in repeats:
                for number, bout in enumerate(bouts):
                    if look > 1 and monotonic() > deadline:
                        return runs
                    # The second of a pair finds warmer caches, so the sides take turns to be it.
                    for side in (0, 1) if (repeat + number) % 2 else (1, 0):
                        seed = config.run_seed(repeat % config.repeats)
                        runs[side].append(
                            runners[bout.solver][side].run(bout.built, bout.limits, seed, repeat)
                        )
                    if not (finished(runs[0][-1]) or finished(runs[1][-1])):
                        hopeless.add(number)
                    progress.update()
            still_open = {(row.solver, row.family) for row in judge(runs).rows if _is_open(row, look)}
            bouts = [
                bout
                for number, bout in enumerate(bouts)
                if (bout.solver, bout.built.record.family) in still_open and number not in hopeless
            ]
            if not bouts:
                break
    return runs


def _prepare(runner: Runner) -> None:
    started = monotonic()
    runner.prepare()
    if monotonic() - started > _COMPILED_SECONDS:
        # A process that has just compiled is larger, and forks more slowly, than one that has not.
        runner.close()
        runner.prepare()


def _is_open(row: Row, look: int) -> bool:
    if look == 1:  # only a second run of a seed shows whether a solver repeats itself
        return "answers" not in row.regressions
    return not row.regressions and any(finding.verdict == INCONCLUSIVE for finding in row.findings.values())
