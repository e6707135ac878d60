"""One interleaved comparison, from a config to two result folders and their verdict."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import Any

from ftfvs.analysis.compare import INTERLEAVED, compare
from ftfvs.analysis.compare.verdicts import Comparison, Thresholds
from ftfvs.errors import InputError
from ftfvs.harness.config.settings import Config
from ftfvs.harness.instances.building import build_instance
from ftfvs.harness.instances.specs import plan_instances
from ftfvs.harness.lock import locked
from ftfvs.harness.manifest import describe_experiment
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.records import Experiment, write_experiment
from ftfvs.regression.revision import exported, find_commit
from ftfvs.regression.rounds import LOOKS, Runs, Task, run_rounds
from ftfvs.regression.sides import SolverPairs, two_solvers, two_trees

BUDGET_SECONDS = 150


@dataclass(frozen=True)
class Session:
    """Writes `output/base` and `output/new`. Its budget runs from when it is made."""

    config: Config
    output: Path
    budget: float
    thresholds: Thresholds = field(default_factory=Thresholds)
    started: float = field(default_factory=monotonic)

    def against_revision(self, repository: Path, revision: str) -> Comparison:
        commit = find_commit(repository, revision)
        with exported(repository, commit) as old_tree:
            rivals = two_trees(self.config, old_tree, repository)
            ours = any(base.package for base, _ in rivals.values())
            # The manifest's digests of solver sources are those of the working tree.
            origin = {"git" if ours else "config_git": {"commit": commit, "dirty": False}, "solvers": {}}
            comparison = self._run(rivals, None, ["--base", commit], origin)
        notes = [f"BASE is commit {commit[:12]}, and NEW is the working tree."]
        if others := [name for name in self.config.solvers if name not in rivals]:
            notes.append(f"Not run, since their code is not in this repository: {', '.join(others)}.")
        return replace(comparison, notes=[*notes, *comparison.notes])

    def between_solvers(self, old: str, new: str) -> Comparison:
        comparison = self._run(two_solvers(self.config, old, new), (old, new), ["--solvers", old, new], {})
        return replace(comparison, notes=[f"BASE is {old}, and NEW is {new}.", *comparison.notes])

    def _run(
        self,
        rivals: SolverPairs,
        solvers: tuple[str, str] | None,
        flags: list[str],
        origin: Mapping[str, Any],
    ) -> Comparison:
        bouts = self._bouts(rivals)
        instances = list({bout.built.record.instance: bout.built.record for bout in bouts}.values())
        folders = self.output / "base", self.output / "new"
        mark = {
            INTERLEAVED: {"session": os.urandom(8).hex(), "looks": len(LOOKS)},
            "command": shlex.join(["ftfvs", "regression", os.path.relpath(self.config.path), *flags]),
        }
        manifests = [{**describe_experiment(self.config, folder), **mark} for folder in folders]
        manifests[0].update(origin)

        def experiments(runs: Runs) -> tuple[Experiment, Experiment]:
            return Experiment(manifests[0], instances, runs[0]), Experiment(manifests[1], instances, runs[1])

        def judge(runs: Runs) -> Comparison:
            return compare(*experiments(runs), self.thresholds, solvers, (str(folders[0]), str(folders[1])))

        fresh = not self.output.exists()
        with locked(ResultFolder(self.output)):
            if fresh:
                (self.output / ".gitignore").write_text("*\n")
            runs = run_rounds(self.config, rivals, bouts, judge, self.started + self.budget)
            for folder, experiment in zip(folders, experiments(runs), strict=True):
                write_experiment(folder, experiment)
        comparison = judge(runs)
        if not comparison.regressed and all(run.status == "error" for run in runs[0]):
            first = runs[0][0]
            said = first.output.strip().rpartition("\n")[2]
            cause = f"{first.message}{f' ({said})' if said and said not in first.message else ''}"
            raise InputError(f"nothing to compare: every run of BASE failed; {first.solver}: {cause}")
        if monotonic() > self.started + self.budget:
            spent = f"The budget of {self.budget:g} s is spent; a larger --budget allows more repeats."
            return replace(comparison, notes=[spent, *comparison.notes])
        return comparison

    def _bouts(self, rivals: SolverPairs) -> list[Task]:
        bouts = []
        for spec in plan_instances(self.config):
            listed = spec.family.solvers
            names = [name for name, sides in rivals.items() if all(s.entry.name in listed for s in sides)]
            if names:
                built = build_instance(spec)
                bouts += [Task(name, built, spec.family.limits) for name in names]
        if not bouts:
            raise InputError("no runs in common: no family lists the solvers to compare", self.config.path)
        return bouts
