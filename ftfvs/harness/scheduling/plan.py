"""An experiment against its result folder: every run, and which of them are still to be made."""

import os
import re
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ftfvs.errors import InputError
from ftfvs.harness.cache.instance_keys import InstanceKeys
from ftfvs.harness.cache.instance_store import stored_instance
from ftfvs.harness.cache.module_sources import module_sources
from ftfvs.harness.cache.run_store import StoredRun, read_runs
from ftfvs.harness.cache.solver_keys import solver_key
from ftfvs.harness.cache.stage_markers import STAGES, StageMarkers
from ftfvs.harness.config.settings import Config, Limits, check_run_count
from ftfvs.harness.digests import digest, file_digest, folder_digest
from ftfvs.harness.instances.specs import InstanceSpec, plan_instances
from ftfvs.harness.launch import PACKAGE
from ftfvs.harness.manifest import describe_experiment
from ftfvs.harness.result_folder import ResultFolder

_RUN_KEY_VERSION = 1  # a change makes every stored run out of date
_VERIFIER = ("verify.py", "answers.py", "harness/execution/run_record.py")


class Run(NamedTuple):
    instance: int  # its place in `Plan.specs`
    repeat: int


@dataclass(frozen=True, kw_only=True)
class Plan:
    config: Config
    root: Path  # the result folder, absolute
    folder: Path  # the same, as the user gave it
    origin: Path  # the folder that the user was in
    start: str  # names this start of the experiment
    forced: Sequence[str]  # the rules that do all their work again
    retry_errors: bool
    specs: Sequence[InstanceSpec]
    instance_keys: Sequence[str]
    solver_keys: Mapping[str, str]
    verifier: str  # digest of the code that checks answers
    certifier: str  # digest of the code that finds and checks certificates
    manifest: Mapping[str, Any]
    records_key: str
    analysis_key: str
    # What is left to do. Nothing counts as done for an instance that is not built.
    unbuilt: Sequence[int] = ()
    pending: Mapping[str, Sequence[Run]] = field(default_factory=dict)
    uncertified: Sequence[int] = ()

    @property
    def layout(self) -> ResultFolder:
        return ResultFolder(self.root)

    @property
    def markers(self) -> StageMarkers:
        return StageMarkers(self.layout, self.records_key, self.analysis_key)

    @property
    def run_count(self) -> int:
        return sum(len(spec.family.solvers) for spec in self.specs) * self.config.repeats

    @property
    def pending_count(self) -> int:
        return sum(map(len, self.pending.values()))

    def rules_with_work(self) -> list[str]:
        """Of those whose jobs are shards."""
        runs = {rule: self.pending[solver] for solver, rule in solver_rules(self.config).items()}
        work = {"generate": self.unbuilt, **runs, "certify": self.uncertified}
        return [rule for rule, items in work.items() if items]

    def stages_to_do(self) -> set[str]:
        return set(STAGES) if self.rules_with_work() else self.markers.out_of_date()

    def instance_file(self, instance: int) -> Path:
        return self.layout.instance(self.instance_keys[instance])

    def limits(self, run: Run) -> Limits:
        return self.specs[run.instance].family.limits

    def runs_of(self, solver: str) -> Iterator[Run]:
        for instance, spec in enumerate(self.specs):
            if solver in spec.family.solvers:
                yield from (Run(instance, repeat) for repeat in range(self.config.repeats))

    def kept_runs(self, solver: str) -> dict[str, StoredRun]:
        """Its stored runs that stand, by their keys."""
        stored = read_runs(self.layout.runs(self.solver_keys[solver]))
        forced = solver_rules(self.config)[solver] in self.forced

        def is_redone(run: StoredRun) -> bool:
            # A solver that could not be loaded never ran, and the cause may lie outside its source.
            unloaded = run.record.details.get("loaded") is False
            return forced or (run.record.status == "error" and (self.retry_errors or unloaded))

        return {key: run for key, run in stored.items() if run.start == self.start or not is_redone(run)}

    def run_key(self, run: Run, content: str) -> str:
        """Its key among the runs of one solver. `content` is that of its stored instance."""
        spec, limits = self.specs[run.instance], self.limits(run)
        seed = self.config.run_seed(run.repeat)
        bounds = [float(limits.seconds), float(limits.memory_mb)]
        return digest([_RUN_KEY_VERSION, spec.family.name, spec.name, content, bounds, run.repeat, seed])

    def certificate_key(self, instance: int, content: str) -> str:
        return digest(self.certifier, content, float(self.specs[instance].family.limits.seconds))

    def is_certified(self, instance: int, content: str) -> bool:
        bound = self.layout.certified_bound(self.certificate_key(instance, content))
        return "certify" not in self.forced and bound.exists()


def solver_rules(config: Config) -> dict[str, str]:
    """The name of each solver's rule. `mine[iters=1]` has the rule `solve_mine_iters_1`."""
    rules: dict[str, str] = {}
    for solver, entry in config.solvers.items():
        words = solver.removesuffix("]") if entry.sweep else solver
        rule = "solve_" + re.sub(r"[^A-Za-z0-9]+", "_", words)[:60]
        while rule in rules.values():
            rule += "_"
        rules[solver] = rule
    return rules


def make_plan(
    config: Config,
    folder: Path,
    forced: Collection[str] = (),
    retry_errors: bool = False,
    read_only: bool = True,
) -> Plan:
    """Families whose source is not fetched are left out.

    A `read_only` plan writes nothing, and prints the readers' notes, which otherwise come with the results.
    """
    layout = ResultFolder(folder.absolute())
    keys = InstanceKeys(layout, read_only)
    present = {name: family for name, family in config.families.items() if family.generator or family.files}
    notify = partial(print, file=sys.stderr) if read_only else lambda note: None
    specs = plan_instances(replace(config, families=present), keys.survey, notify)
    manifest = describe_experiment(config, folder)
    instance_keys = [keys.key(spec) for spec in specs]
    sources = manifest["solvers"]
    solver_keys = {name: solver_key(entry, sources[name], layout) for name, entry in config.solvers.items()}
    verifier = digest([file_digest(PACKAGE / name) for name in _VERIFIER])
    certifier = digest(module_sources("ftfvs.api.certify")) if wants_certificates(config) else ""
    known = [(spec.known, spec.notes) for spec in specs]
    records_key = digest(
        repr(config.resolved), manifest["command"], instance_keys, solver_keys, known, verifier, certifier
    )
    shared_code = [file_digest(path) for path in sorted([*PACKAGE.glob("*.py"), *PACKAGE.glob("names/*.py")])]
    plan = Plan(
        config=config,
        root=layout.root,
        folder=folder,
        origin=Path.cwd(),
        start=os.urandom(4).hex(),
        forced=sorted(forced),
        retry_errors=retry_errors,
        specs=specs,
        instance_keys=instance_keys,
        solver_keys=solver_keys,
        verifier=verifier,
        certifier=certifier,
        manifest=manifest,
        records_key=records_key,
        analysis_key=digest(records_key, str(folder), folder_digest(PACKAGE / "analysis"), shared_code),
    )
    try:
        check_run_count(plan.run_count)
    except InputError as error:
        raise InputError(error.cause, config.path) from None
    return _find_work_left(plan)


def wants_certificates(config: Config) -> bool:
    return any(family.certificates for family in config.families.values())


def _find_work_left(plan: Plan) -> Plan:
    instances = range(len(plan.specs))
    files = (
        {} if "generate" in plan.forced else {i: stored_instance(plan.instance_file(i)) for i in instances}
    )
    content = {instance: stored.content for instance, stored in files.items() if stored}
    pending = {}
    for solver in plan.solver_keys:
        done = plan.kept_runs(solver)
        runs = [
            run
            for run in plan.runs_of(solver)
            if run.instance not in content or plan.run_key(run, content[run.instance]) not in done
        ]
        # Shuffled, so that neither a drift of the machine nor the time left is tied to a family.
        pending[solver] = sorted(runs, key=lambda run: (run.repeat, plan.instance_keys[run.instance]))
    wanted = [i for i in instances if plan.specs[i].family.certificates]
    uncertified = [i for i in wanted if i not in content or not plan.is_certified(i, content[i])]
    unbuilt = [i for i in instances if i not in content]
    return replace(plan, unbuilt=unbuilt, pending=pending, uncertified=uncertified)
