"""What the Snakefile needs to know. Its paths start at the result folder, so no user's text is in them."""

import atexit
import math
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ftfvs.errors import InputError
from ftfvs.harness.config.loading import load_config, shipped_config
from ftfvs.harness.launch import module_command
from ftfvs.harness.lock import locked
from ftfvs.harness.machine import usable_cores
from ftfvs.harness.manifest import default_folder
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling import shards
from ftfvs.harness.scheduling.job_state import publish, published
from ftfvs.harness.scheduling.plan import Plan, Redo, make_plan

# The hash seed is fixed for the sake of users' generators.
JOB = ["env", "PYTHONHASHSEED=0", *module_command("ftfvs.harness.scheduling.jobs")]
# In Snakemake's config, it says that `ftfvs run` has published the plan and holds the lock.
PLANNED = "ftfvs_planned"


@dataclass(frozen=True)
class WorkflowPlan:
    plan: Plan
    cores: int | None
    cluster_jobs: int | None

    @property
    def width(self) -> int:
        return self.cluster_jobs or min(self.cores or sys.maxsize, usable_cores())

    @property
    def solver_threads(self) -> int:
        """A run has one thread. It books more where --cores promises more cores than there are."""
        return 1 if self.cluster_jobs else math.ceil((self.cores or 1) / usable_cores())

    @property
    def board(self) -> str:
        return self._relative(self.plan.board)

    @property
    def rules(self) -> list[str]:
        """One name for each solver, in the config's order."""
        names: list[str] = []
        for solver in self.plan.config.solvers:
            name = "solve_" + re.sub(r"[^A-Za-z0-9]+", "_", solver)[:60]
            while name in names:
                name += "_"
            names.append(name)
        return names

    def stamp(self, stage: str) -> str:
        return self._relative(self.plan.stamps.paths[stage])

    def generated(self) -> list[str]:
        count = min(len(self.plan.unbuilt), self.cores or sys.maxsize, usable_cores())
        return [f"{self.board}/generate/{shard}-of-{count}" for shard in range(count)]

    def solved(self) -> list[str]:
        counts = [shards.shard_count(self.plan, solver, self.width) for solver in self.plan.config.solvers]
        pairs = zip(self.rules, counts, strict=True)
        return [f"{self.board}/{rule}/{shard}-of-{count}" for rule, count in pairs for shard in range(count)]

    def minutes(self, wildcards: Any) -> int:
        return shards.job_minutes(self.plan, self._solver(wildcards), int(wildcards.shard), int(wildcards.of))

    def memory_mb(self, wildcards: Any) -> int:
        return shards.job_memory_mb(
            self.plan, self._solver(wildcards), int(wildcards.shard), int(wildcards.of)
        )

    def solver_number(self, wildcards: Any) -> int:
        return self.rules.index(wildcards.solver)

    def _solver(self, wildcards: Any) -> str:
        return list(self.plan.config.solvers)[self.solver_number(wildcards)]

    def _relative(self, path: Path) -> str:
        return str(path.relative_to(self.plan.layout.root))


def redo_for(snakemake_options: Sequence[str]) -> Redo:
    return "all" if {"-F", "--forceall"}.intersection(snakemake_options) else "none"


def wire(workflow: Any, config: Mapping[str, Any]) -> WorkflowPlan:
    """Plan the experiment that Snakemake was started on, or find the plan where that is done."""
    try:
        plan = _plan(workflow, config)
    except (InputError, OSError) as error:
        print(f"ftfvs: {error}", file=sys.stderr)
        raise SystemExit(2) from None
    if workflow.overwrite_workdir is not None:
        os.chdir(plan.layout.root)  # after --directory, Snakemake ignores `workdir:`
    settings = workflow.resource_settings
    return WorkflowPlan(plan, settings.cores, None if settings.nodes == sys.maxsize else settings.nodes)


def _plan(workflow: Any, config: Mapping[str, Any]) -> Plan:
    if PLANNED in config or (not workflow.is_main_process and ResultFolder(Path()).plan.exists()):
        return published(Path.cwd())
    # Snakemake's merged `config` has lost the lines, and cannot tell whose keys are whose.
    paths: Sequence[Path] = workflow.overwrite_configfiles or [shipped_config("default")]
    if len(paths) > 1:
        raise InputError("give one --configfile: an experiment's config stands alone")
    for key in workflow.config_settings.config.keys() - {"output"}:
        raise InputError(f"--config takes only `output=FOLDER`; put {key!r} in the config file")
    folder = Path(str(config["output"])) if "output" in config else default_folder(paths[0].stem)
    if not workflow.is_main_process:
        return published(folder)
    experiment = load_config(paths[0])
    stack = ExitStack()
    atexit.register(stack.close)
    stack.enter_context(locked(ResultFolder(folder)))
    plan = make_plan(experiment, folder, redo_for(sys.argv))
    publish(plan)
    return plan
