"""One start of Snakemake on an experiment: its lock, its builds, its plan, and the jobs that are out of date.

Reading the Snakefile only loads the config. The rest waits until Snakemake first asks for a rule's
input, because only then is it known which rules are forced and whether any job will run.
"""

import atexit
import sys
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ftfvs.errors import InputError
from ftfvs.harness.build import build_solvers
from ftfvs.harness.config.solvers import solver_notes
from ftfvs.harness.lock import locked
from ftfvs.harness.machine import usable_cores
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling import shards
from ftfvs.harness.scheduling.dry_run import describe_skipped_steps, memory_warning
from ftfvs.harness.scheduling.job_state import publish
from ftfvs.harness.scheduling.plan import Plan, make_plan
from ftfvs.harness.scheduling.plan_file import read_plan
from ftfvs.harness.scheduling.snakemake_command import forced_rules
from ftfvs.harness.sources.fetching import missing_sources
from ftfvs.records import RECORDS_FILE
from ftfvs.workflow.experiment_setup import Setup, require_shared_files

_CORES = "ftfvs_cores"  # a resource of which there is one for each core, whatever --cores and --jobs say
# An output of each stage, by which Snakemake can be told to redo it.
_STAGE_OUTPUTS = {
    "collect": RECORDS_FILE,
    "judge": "tables/runs.csv",
    "plot": "figures/index.json",
    "report": "report.html",
}


class Start:
    def __init__(self, workflow: Any, setup: Setup) -> None:
        self._workflow, self._setup = workflow, setup
        self._is_module = not workflow.modifier.is_main_snakefile()
        self._rules_folder = f"{workflow.current_basedir.get_path_or_uri(secret_free=True)}/"
        # The result folder as Snakemake finds it now, after any `prefix` or change of directory.
        self.folder = setup.folder if Path.cwd() == setup.origin else Path()
        with chdir(setup.origin):
            self.config = setup.plan.config if setup.plan else setup.load_config()

    def use_threads(self) -> None:
        """Our jobs only start a process, so they need no Snakemake of their own. A parent's jobs may."""
        others = [rule for rule in self._workflow.rules if not rule.snakefile.startswith(self._rules_folder)]
        if self._workflow.execution_settings and not any(rule.is_run or rule.shadow_depth for rule in others):
            self._workflow.execution_settings.use_threads = True

    @property
    def runs_jobs(self) -> bool:
        workflow = self._workflow
        is_started = workflow.executor_plugin is not None and workflow.is_main_process
        return is_started and not (workflow.dryrun or workflow.touch)

    @property
    def _local_cores(self) -> int:
        settings = self._workflow.resource_settings
        asked = settings.cores if self._workflow.local_exec else settings.local_cores
        return min(asked or sys.maxsize, usable_cores())

    def width(self, rule: str) -> int:
        """How many jobs of a rule can run at once."""
        if rule == "generate" or self._workflow.local_exec:
            return self._local_cores
        return int(self._workflow.resource_settings.nodes)

    @cached_property
    def unfetched(self) -> list[str]:
        """The keys of the sources to fetch. It is asked for first, so it also prepares the start."""
        if self.runs_jobs:
            with one_line_errors():
                self._prepare()
        keys = [source.key for source in missing_sources(self.config)]
        self._force(*(f"work/sources/{key}.txt" for key in keys))
        return keys

    def _prepare(self) -> None:
        workflow = self._workflow
        require_shared_files(workflow)  # again, since an executor may have changed the settings
        if workflow.local_exec:
            workflow.register_resource(_CORES, self._local_cores)
        if not self._is_module:
            workflow.dag_settings.force_incomplete = True  # a killed job goes on from the cache
            Path(".snakemake", ".gitignore").write_text("*\n")
        if self._setup.plan is None:
            stack = ExitStack()
            atexit.register(stack.close)
            stack.enter_context(locked(ResultFolder(self.folder)))
            self._remove_dead_locks()
            for note in solver_notes(self.config.solvers.values()):
                print(note, file=sys.stderr)
            build_solvers(self.config.solvers.values())

    @cached_property
    def plan(self) -> Plan:
        if not self._workflow.is_main_process:
            return self._setup.plan or read_plan(ResultFolder(self.folder).plan, self.folder)
        dag = self._workflow.dag
        forced = [*dag.forcefiles, *(path for rule in dag.forcerules for path in rule.output)]
        ours = [str(path) for path in forced if self.folder in Path(path).parents]
        with one_line_errors():
            plan = self._setup.plan or self._make_plan(ours)
        self._force(*(_STAGE_OUTPUTS[stage] for stage in plan.stages_to_do()))
        if any(Path(path).parent.name == "figures" for path in ours):
            self._force(_STAGE_OUTPUTS["plot"])
        for rule in plan.rules_with_work():
            count = shards.shard_count(plan, rule, self.width(rule))
            self._force(*(f"work/shards/{rule}/{shard}-of-{count}.json" for shard in range(count)))
        return plan

    def _make_plan(self, forced_paths: list[str]) -> Plan:
        with chdir(self._setup.origin):
            config = self._setup.load_config() if self.unfetched and self.runs_jobs else self.config
            forced = forced_rules(config, forced_paths)
            plan = make_plan(config, self._setup.folder, forced, read_only=not self.runs_jobs)
        if self.runs_jobs:
            publish(plan)
            if self._workflow.local_exec and (warning := memory_warning(plan, self._local_cores)):
                print(warning, file=sys.stderr)
        for line in describe_skipped_steps(plan) if self._workflow.dryrun else ():
            print(line, file=sys.stderr)
        return plan

    def _force(self, *names: str) -> None:
        """Have Snakemake make these files again, as --forcerun would. Nothing on disk is touched."""
        self._workflow.dag.forcefiles.update(str(self.folder / name) for name in names)

    def _remove_dead_locks(self) -> None:
        """We hold the folder's lock, so a Snakemake that has locked its files was killed."""
        prefix = str(self.folder / "work")
        for outputs in Path(".snakemake", "locks").glob("*.output.lock"):
            pair = [outputs, outputs.with_name(outputs.name.replace("output", "input"))]
            with suppress(FileNotFoundError):  # another workflow has just ended
                if any(line.startswith(prefix) for lock in pair for line in lock.read_text().splitlines()):
                    for lock in pair:
                        lock.unlink()


@contextmanager
def one_line_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        print(f"ftfvs: {error}", file=sys.stderr)
        raise SystemExit(2) from None
