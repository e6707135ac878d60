"""Repeat one run of an experiment from its manifest, with today's code. Nothing is stored."""

import os
from dataclasses import dataclass
from pathlib import Path

from ftfvs.errors import InputError, unknown_name
from ftfvs.harness.config.loading import parse_config
from ftfvs.harness.execution.runner import Runner
from ftfvs.harness.instances.building import BuiltInstance, build_instance
from ftfvs.harness.instances.specs import plan_instances
from ftfvs.records import MANIFEST_FILE, Experiment, RunRecord, read_experiment

_LISTED_NAMES = 8


@dataclass(frozen=True)
class Rerun:
    stored: RunRecord
    fresh: RunRecord
    built: BuiltInstance
    same_instance: bool


def rerun(folder: Path, instance: str, solver: str, repeat: int = 0) -> Rerun:
    experiment = read_experiment(folder)
    stored = _stored_run(experiment, folder, instance, solver, repeat)
    try:
        given, path = experiment.manifest["config"], _config_file(folder, experiment.manifest["config_file"])
        # The other families and solvers need not be there any more.
        solvers = {solver: given["solvers"][solver]}
        families = {stored.family: given["families"][stored.family] | {"solvers": [solver]}}
        values = {"seed": given["seed"], "solvers": solvers, "families": families}
    except (KeyError, TypeError):
        raise InputError("it does not hold this run's config", folder / MANIFEST_FILE) from None
    config = parse_config(values, path.parent.resolve() if path.parent.is_dir() else Path.cwd(), path.stem)
    spec = next((spec for spec in plan_instances(config) if spec.name == instance), None)
    if spec is None:
        raise InputError(f"the file of instance {instance!r} is gone", path)
    built = build_instance(spec)
    with Runner(config.solvers[solver]) as runner:
        fresh = runner.run(built, spec.family.limits, stored.seed, repeat)
    return Rerun(stored, fresh, built, any(built.record.key == old.key for old in experiment.instances))


def _config_file(folder: Path, stored: str) -> Path:
    """`stored` starts at the result folder, which may since have been moved or copied."""
    folder = folder.resolve()
    tail = [part for part in Path(stored).parts if part != ".."]
    starts = [Path.cwd(), *folder.parents]
    elsewhere = [start.joinpath(*tail[skipped:]) for skipped in range(len(tail)) for start in starts]
    return next(filter(os.path.isfile, [folder / stored, *elsewhere]), folder / stored)


def _stored_run(experiment: Experiment, folder: Path, instance: str, solver: str, repeat: int) -> RunRecord:
    runs = {(run.solver, run.repeat): run for run in experiment.runs if run.instance == instance}
    if not runs:
        cause = unknown_name("instance", instance, (record.instance for record in experiment.instances))
        raise InputError(
            cause if len(experiment.instances) <= _LISTED_NAMES else cause.split(" (valid")[0], folder
        )
    if (solver, 0) not in runs:
        raise InputError(unknown_name("solver", solver, {name for name, _ in runs}), folder)
    if (solver, repeat) not in runs:
        raise InputError(
            f"there is no repeat {repeat}; the last is {max(number for _, number in runs)}", folder
        )
    return runs[solver, repeat]
