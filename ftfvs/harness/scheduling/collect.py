"""Gather the stored runs that the config asks for, and no others, into the folder's records."""

from collections.abc import Sequence
from pathlib import Path

from ftfvs.harness.cache.instance_store import stored_instance
from ftfvs.harness.cache.run_store import read_runs
from ftfvs.harness.scheduling.plan import Plan, Run
from ftfvs.records import Experiment, RunRecord, rerun_command, write_atomically, write_experiment

FAILURES = ("error", "invalid", "memout")


def collect(plan: Plan) -> None:
    done = {solver: read_runs(plan.layout.runs(key)) for solver, key in plan.solver_keys.items()}
    instances, runs = [], []
    for instance, spec in enumerate(plan.specs):
        stored = stored_instance(plan.instance_file(instance))
        if stored is None:
            raise FileNotFoundError(f"the instance {spec.name} was not stored; start the experiment again")
        instances.append(stored.record)
        keys = [plan.run_key(Run(instance, repeat), stored.content) for repeat in range(plan.config.repeats)]
        for solver in spec.family.solvers:
            if not all(key in done[solver] for key in keys):
                raise FileNotFoundError(f"{solver} left no run on {spec.name}; start the experiment again")
            runs += [done[solver][key] for key in keys]
    write_experiment(plan.layout.root, Experiment(plan.manifest, instances, runs))
    _write_failures(plan.layout.logs / "failures.log", plan.folder, runs)


def _write_failures(path: Path, folder: Path, runs: Sequence[RunRecord]) -> None:
    entries = [
        f"== {run.solver} on {run.instance}: {run.status}: {run.message}\n"
        f"== repeat it: {rerun_command(folder, run)}\n{run.output.rstrip()}\n\n"
        for run in runs
        if run.status in FAILURES
    ]
    path.unlink(missing_ok=True)
    if entries:
        write_atomically(path, "".join(entries).encode(errors="backslashreplace"))
