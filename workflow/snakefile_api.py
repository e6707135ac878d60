"""What the rules need to know: their files, their resources, and what is out of date.

Reading the Snakefile only loads the config. The experiment is planned when Snakemake first asks for a
rule's input, because only then is it known which rules are forced and whether any job will run.
"""

import atexit
import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, chdir, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ftfvs.workflow.experiment_setup import Setup, find_setup, require_shared_files

from ftfvs.errors import InputError, unknown_name
from ftfvs.figure_names import figure_names, figure_suffixes
from ftfvs.harness.build import build_solvers
from ftfvs.harness.config.solvers import solver_notes
from ftfvs.harness.launch import module_command
from ftfvs.harness.lock import locked
from ftfvs.harness.machine import usable_cores
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling import shards
from ftfvs.harness.scheduling.dry_run import describe_skipped_steps, memory_warning
from ftfvs.harness.scheduling.job_state import publish, write_error
from ftfvs.harness.scheduling.plan import Plan, Run, make_plan, solver_rules, wants_certificates
from ftfvs.harness.scheduling.plan_file import read_plan
from ftfvs.harness.scheduling.snakemake_command import forced_rules
from ftfvs.harness.sources.fetching import missing_sources
from ftfvs.records import RECORDS_FILE

CORE = "ftfvs_cores"  # a resource of which there is one for each core, whatever --cores and --jobs say
# An output of each stage, by which Snakemake can be told to redo it.
_STAGE_OUTPUTS = {
    "collect": RECORDS_FILE,
    "judge": "tables/runs.csv",
    "plot": "figures/index.json",
    "report": "report.html",
}
# A module's Snakefile is read once for each `use rule`, and one folder has one lock.
_opened: dict[tuple[int, Path], "ExperimentRules"] = {}


def open_experiment(workflow: Any, config: Mapping[str, Any]) -> "ExperimentRules":
    with _one_line_errors():
        require_shared_files(workflow)
        setup = find_setup(workflow, config)
        key = id(workflow), setup.origin / setup.folder
        if key not in _opened:
            _opened[key] = ExperimentRules(workflow, setup)
        return _opened[key]


class ExperimentRules:
    def __init__(self, workflow: Any, setup: Setup) -> None:
        self._workflow, self._setup = workflow, setup
        self._is_module = not workflow.modifier.is_main_snakefile()
        self._rules_folder = f"{workflow.current_basedir.get_path_or_uri(secret_free=True)}/"
        # The result folder as Snakemake finds it now, after any `prefix` or change of directory.
        self._folder = setup.folder if Path.cwd() == setup.origin else Path()
        with chdir(setup.origin):
            self._config = config = setup.plan.config if setup.plan else setup.load_config()
        self.solve_rules = list(solver_rules(config).values())
        self.has_certificates = wants_certificates(config)
        self.sources = {
            family.source.key: family.source for family in config.families.values() if family.source
        }
        self.figure_names = figure_names(config.resolved)
        self.figure_suffixes = figure_suffixes(config.resolved)
        # The hash seed is fixed for the sake of users' generators.
        self.job = ["env", "PYTHONHASHSEED=0", *module_command("ftfvs.workflow.run_job")]
        self.folder = os.path.join(".", self._folder)

    def path(self, name: str) -> str:
        """A file in the result folder, for a rule."""
        return str(self._setup.in_rules / name)

    def shard_path(self, rule: str) -> str:
        return self.path(f"work/shards/{rule}/{{shard}}-of-{{of}}.json")

    def shard_log(self, rule: str) -> str:
        return self.path(f"logs/jobs/{rule}.{{shard}}-of-{{of}}.log")

    def source_argument(self, wildcards: Any) -> str:
        return json.dumps(vars(self.sources[wildcards.source]))

    def fetched(self) -> list[str]:
        """A family that reads a local copy in place of its source needs no fetch."""
        if not self._workflow.is_main_process:
            return []
        keys = [
            key for key, source in self.sources.items() if key in self._unfetched or source.folder.is_dir()
        ]
        return [self.path(f"work/sources/{key}.txt") for key in keys]

    def outputs_of(self, rules: list[str], checkpoints: Any) -> list[str]:
        """The outputs of these rules' shards. Their number is known only when every source is fetched."""
        self._use_threads()
        if not self._workflow.is_main_process:
            return []
        for key in self._unfetched if self._runs_jobs else ():
            checkpoints.fetch.get(source=key)
        counts = {rule: shards.shard_count(self._plan, rule, self._width(rule)) for rule in rules}
        return [self.shard_path(rule).format(shard=i, of=n) for rule, n in counts.items() for i in range(n)]

    def drawn_figures(self, checkpoints: Any) -> list[str]:
        """Which figures the data supports is known only after `plot`. Until then a dry run lists all."""
        if not self._workflow.is_main_process:
            return []
        if self._runs_jobs:
            checkpoints.plot.get()
        names = self.figure_names
        if self._runs_jobs or "plot" not in self._plan.stages_to_do():
            names = [name for name, entry in self.figure_index().items() if "absent" not in entry]
        return [self.path(f"figures/{name}.{suffix}") for name in names for suffix in self.figure_suffixes]

    def index_with(self, figure: str, checkpoints: Any) -> str:
        """The figures' index, or the reason why this figure was not drawn."""
        if self._runs_jobs:
            checkpoints.plot.get()
            index = self.figure_index()
            if "absent" in index.get(figure, {"absent": ""}):
                reason = index[figure]["absent"] if figure in index else unknown_name("figure", figure, index)
                write_error(self._plan, message := f"the figure {figure} is not drawn: {reason}")
                raise InputError(message)
        return self.path("figures/index.json")

    def figure_index(self) -> dict[str, Any]:
        with suppress(FileNotFoundError):
            entries = json.loads((self._folder / "figures" / "index.json").read_bytes())["figures"]
            return {entry["name"]: entry for entry in entries}
        return {}

    def minutes(self, rule: str) -> Callable[[Any], int]:
        return lambda wildcards: shards.job_minutes(self._plan, self._own_runs(rule, wildcards))

    def memory_mb(self, rule: str) -> Callable[[Any], int]:
        return lambda wildcards: shards.job_memory_mb(self._plan, self._own_runs(rule, wildcards))

    def _own_runs(self, rule: str, wildcards: Any) -> Sequence[Run]:
        return shards.own_runs(self._plan, rule, int(wildcards.shard), int(wildcards.of))

    def _use_threads(self) -> None:
        """Our jobs only start a process, so they need no Snakemake of their own. A parent's jobs may."""
        others = [rule for rule in self._workflow.rules if not rule.snakefile.startswith(self._rules_folder)]
        if self._workflow.execution_settings and not any(rule.is_run or rule.shadow_depth for rule in others):
            self._workflow.execution_settings.use_threads = True

    @property
    def _runs_jobs(self) -> bool:
        workflow = self._workflow
        is_started = workflow.executor_plugin is not None and workflow.is_main_process
        return is_started and not (workflow.dryrun or workflow.touch)

    @property
    def _local_cores(self) -> int:
        settings = self._workflow.resource_settings
        asked = settings.cores if self._workflow.local_exec else settings.local_cores
        return min(asked or sys.maxsize, usable_cores())

    def _width(self, rule: str) -> int:
        """How many jobs of a rule can run at once."""
        if rule == "generate" or self._workflow.local_exec:
            return self._local_cores
        return int(self._workflow.resource_settings.nodes)

    @cached_property
    def _unfetched(self) -> list[str]:
        """The first thing that any input function needs, so the experiment starts here."""
        if self._runs_jobs:
            with _one_line_errors():
                self._start()
        keys = [source.key for source in missing_sources(self._config)]
        self._force(*(f"work/sources/{key}.txt" for key in keys))
        return keys

    def _start(self) -> None:
        workflow = self._workflow
        require_shared_files(workflow)  # again, since an executor may have changed the settings
        if workflow.local_exec:
            workflow.register_resource(CORE, self._local_cores)
        if not self._is_module:
            workflow.dag_settings.force_incomplete = True  # a killed job goes on from the cache
            Path(".snakemake", ".gitignore").write_text("*\n")
        if self._setup.plan is None:
            stack = ExitStack()
            atexit.register(stack.close)
            stack.enter_context(locked(ResultFolder(self._folder)))
            self._remove_dead_locks()
            for note in solver_notes(self._config.solvers.values()):
                print(note, file=sys.stderr)
            build_solvers(self._config.solvers.values())

    @cached_property
    def _plan(self) -> Plan:
        if not self._workflow.is_main_process:
            return self._setup.plan or read_plan(ResultFolder(self._folder).plan, self._folder)
        dag = self._workflow.dag
        forced = [*dag.forcefiles, *(path for rule in dag.forcerules for path in rule.output)]
        ours = [str(path) for path in forced if self._folder in Path(path).parents]
        with _one_line_errors():
            plan = self._setup.plan or self._make_plan(ours)
        self._force(*(_STAGE_OUTPUTS[stage] for stage in plan.stages_to_do()))
        if any(Path(path).parent.name == "figures" for path in ours):
            self._force(_STAGE_OUTPUTS["plot"])
        for rule in plan.rules_with_work():
            count = shards.shard_count(plan, rule, self._width(rule))
            self._force(*(f"work/shards/{rule}/{shard}-of-{count}.json" for shard in range(count)))
        return plan

    def _make_plan(self, forced_paths: list[str]) -> Plan:
        with chdir(self._setup.origin):
            config = self._setup.load_config() if self._unfetched and self._runs_jobs else self._config
            forced = forced_rules(config, forced_paths)
            plan = make_plan(config, self._setup.folder, forced, read_only=not self._runs_jobs)
        if self._runs_jobs:
            publish(plan)
        if (
            self._workflow.local_exec
            and self._runs_jobs
            and (warning := memory_warning(plan, self._local_cores))
        ):
            print(warning, file=sys.stderr)
        for line in describe_skipped_steps(plan) if self._workflow.dryrun else ():
            print(line, file=sys.stderr)
        return plan

    def _force(self, *names: str) -> None:
        """Have Snakemake make these files again, as --forcerun would. Nothing on disk is touched."""
        self._workflow.dag.forcefiles.update(str(self._folder / name) for name in names)

    def _remove_dead_locks(self) -> None:
        """We hold the folder's lock, so a Snakemake that has locked its files was killed."""
        prefix = str(self._folder / "work")
        for outputs in Path(".snakemake", "locks").glob("*.output.lock"):
            pair = [outputs, outputs.with_name(outputs.name.replace("output", "input"))]
            with suppress(FileNotFoundError):  # another workflow has just ended
                if any(line.startswith(prefix) for lock in pair for line in lock.read_text().splitlines()):
                    for lock in pair:
                        lock.unlink()


@contextmanager
def _one_line_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        print(f"ftfvs: {error}", file=sys.stderr)
        raise SystemExit(2) from None
