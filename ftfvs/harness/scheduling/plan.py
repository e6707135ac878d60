"""An experiment against its result folder: every run, and which of them are still to be made."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ftfvs.errors import InputError
from ftfvs.harness.cache.instance_keys import InstanceKeys
from ftfvs.harness.cache.instance_store import stored_instance
from ftfvs.harness.cache.run_store import read_runs
from ftfvs.harness.cache.solver_keys import solver_key
from ftfvs.harness.cache.stage_markers import StageMarkers
from ftfvs.harness.config.settings import Config, Limits, check_run_count
from ftfvs.harness.digests import digest
from ftfvs.harness.instances.specs import InstanceSpec, plan_instances
from ftfvs.harness.manifest import describe_experiment
from ftfvs.harness.result_folder import ResultFolder

Redo = Literal["none", "errors", "all"]
_RUN_KEY_VERSION = 1  # a change makes every stored run out of date


class Run(NamedTuple):
    instance: int  # its place in `Plan.specs`
    repeat: int


@dataclass(frozen=True, kw_only=True)
class Plan:
    config: Config
    folder: Path  # as the user gave it
    origin: Path  # the folder that the user was in
    start: str  # names this start of the experiment
    redo: Redo  # which stored runs are made again
    specs: Sequence[InstanceSpec]
    recipes: Sequence[str]
    solver_keys: Mapping[str, str]
    manifest: Mapping[str, Any]
    stamps: StageMarkers
    unbuilt: Sequence[int]
    pending: Mapping[str, Sequence[Run]]  # with every run on an unbuilt instance

    @property
    def layout(self) -> ResultFolder:
        return ResultFolder(self.origin / self.folder)

    @property
    def board(self) -> Path:
        return self.layout.starts / self.start

    @property
    def run_count(self) -> int:
        return sum(len(spec.family.solvers) for spec in self.specs) * self.config.repeats

    @property
    def pending_count(self) -> int:
        return sum(map(len, self.pending.values()))

    def instance_file(self, instance: int) -> Path:
        return self.layout.instance(self.recipes[instance])

    def limits(self, run: Run) -> Limits:
        return self.specs[run.instance].family.limits

    def runs_of(self, solver: str) -> Iterator[Run]:
        for instance, spec in enumerate(self.specs):
            if solver in spec.family.solvers:
                yield from (Run(instance, repeat) for repeat in range(self.config.repeats))

    def kept_runs(self, solver: str) -> set[str]:
        """The keys of its stored runs that stand."""
        stored = {} if self.redo == "all" else read_runs(self.layout.runs(self.solver_keys[solver]))
        errors = {key: run for key, run in stored.items() if run.status == "error"}
        # A solver that could not be loaded never ran, and the cause may lie outside its source.
        unloaded = {key for key, run in errors.items() if run.details.get("loaded") is False}
        return stored.keys() - (errors.keys() if self.redo == "errors" else unloaded)

    def run_key(self, run: Run, content: str) -> str:
        """Its key among the runs of one solver."""
        spec, limits = self.specs[run.instance], self.limits(run)
        seed = self.config.run_seed(run.repeat)
        bounds = [float(limits.seconds), float(limits.memory_mb)]
        return digest([_RUN_KEY_VERSION, spec.family.name, spec.name, content, bounds, run.repeat, seed])


def make_plan(config: Config, folder: Path, redo: Redo = "none") -> Plan:
    layout = ResultFolder(folder.absolute())
    recipes = InstanceKeys(layout)
    specs = plan_instances(config, recipes.survey)
    manifest = describe_experiment(config, folder)
    keys = {name: solver_key(entry, manifest["solvers"][name]) for name, entry in config.solvers.items()}
    recipe_keys = [recipes.key(spec) for spec in specs]
    plan = Plan(
        config=config,
        folder=folder,
        origin=Path.cwd(),
        start=os.urandom(4).hex(),
        redo=redo,
        specs=specs,
        recipes=recipe_keys,
        solver_keys=keys,
        manifest=manifest,
        stamps=StageMarkers.of(layout, digest(repr(config.resolved), manifest["command"], recipe_keys, keys)),
        unbuilt=[],
        pending={},
    )
    try:
        check_run_count(plan.run_count)
    except InputError as error:
        raise InputError(error.cause, config.path) from None
    return _less_what_is_done(plan)


def _less_what_is_done(plan: Plan) -> Plan:
    stored = [stored_instance(plan.instance_file(instance)) for instance in range(len(plan.specs))]
    pending = {}
    for solver in plan.solver_keys:
        done = plan.kept_runs(solver)
        runs = [
            run
            for run in plan.runs_of(solver)
            if (found := stored[run.instance]) is None or plan.run_key(run, found.content) not in done
        ]
        # Shuffled, so that neither a drift of the machine nor the time left is tied to a family.
        pending[solver] = sorted(runs, key=lambda run: (run.repeat, plan.recipes[run.instance]))
    unbuilt = [instance for instance, found in enumerate(stored) if found is None]
    return replace(plan, unbuilt=unbuilt, pending=pending)
