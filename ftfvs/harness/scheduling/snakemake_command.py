"""How `ftfvs run` starts Snakemake, and what the options that it passes on ask for."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from ftfvs.errors import InputError
from ftfvs.harness.config.settings import Config
from ftfvs.harness.launch import module_command
from ftfvs.harness.scheduling.plan import solver_rules

# Keys of Snakemake's config, with which `ftfvs run` hands over its plan and its result folder.
PLAN_KEY, FOLDER_KEY = "ftfvs_plan", "ftfvs_folder"
_SNAKEFILE = ["--snakefile", str(files("ftfvs.workflow") / "Snakefile")]
# With any of these, Snakemake does something else than run jobs.
_OTHER_ACTIONS = """
    archive cleanup_metadata cleanup_shadow conda_cleanup_envs conda_create_envs_only container_cleanup_images
    containerize d3dag dag delete_all_output delete_temp_output detailed_summary filegraph generate_unit_tests
    lint list_changes list_conda_envs list_input_changes list_params_changes list_rules list_target_rules
    list_untracked print_compilation rulegraph summary touch unlock
"""


@dataclass(frozen=True)
class SnakemakeOptions:
    words: Sequence[str] = ()
    forced: Sequence[str] = ()  # the rules that do all their work again
    runs_jobs: bool = True
    is_dry_run: bool = False
    is_local: bool = True


def parse_options(words: Sequence[str], config: Config) -> SnakemakeOptions:
    """With Snakemake's own parser, which knows `-pF`, abbreviations and profiles."""
    if not words:
        return SnakemakeOptions()
    from snakemake.cli import parse_args
    from snakemake.exceptions import CliException, WorkflowError

    try:
        _, args = parse_args([*_SNAKEFILE, *words])
    except (CliException, WorkflowError) as error:
        raise InputError(f"Snakemake's options: {error}") from None
    if args.config or args.configfile or args.directory:
        raise InputError("give the config and --output to `ftfvs run` itself, not to Snakemake")
    asks_report = (args.report or args.reporter) and not args.report_after_run
    does_other = bool(asks_report or any(getattr(args, name, None) for name in _OTHER_ACTIONS.split()))
    targets = [*(args.forcerun or ()), *(args.targets if args.force else ())]
    return SnakemakeOptions(
        words,
        forced=forced_rules(config, targets, everything=args.forceall),
        runs_jobs=not (does_other or args.dryrun),
        is_dry_run=args.dryrun and not does_other,
        is_local=args.executor in (None, "local"),
    )


def forced_rules(config: Config, targets: Iterable[str], everything: bool = False) -> list[str]:
    """The rules with a cache that are forced by these names of rules or paths of their outputs."""
    names = {Path(target).parent.name or target for target in targets}
    rules = ["generate", *solver_rules(config).values(), "certify"]
    return [rule for rule in rules if everything or rule in names]


def fits_in_rule(folder: Path) -> bool:
    """Snakemake takes braces in a path for wildcards, and angle brackets for variables."""
    return str(folder).isprintable() and not re.search(r"[{}<>]|^\s", str(folder))


def snakemake_command(folder: Path, plan_file: Path, cores: int, options: Sequence[str]) -> list[str]:
    """Snakemake works in the current folder if the results lie below it, as when it is started directly.

    Otherwise it works in the result folder, so that neither a job nor `.snakemake` needs the current one.
    """
    places = list(_SNAKEFILE)
    below = Path.cwd() in folder.resolve().parents and ".." not in folder.parts
    if not (below and fits_in_rule(folder) and os.access(".", os.W_OK)):
        places += ["--directory", str(folder.absolute() if folder.is_dir() else plan_file.parent)]
        options = [word.removeprefix(f"{folder}/") for word in options]
        plan_file, folder = plan_file.resolve(), Path()
    # Snakemake reads a value as YAML, which leaves a quoted path alone.
    values = [
        f"{key}=file:{quote(os.fsencode(path))}"
        for key, path in ((PLAN_KEY, plan_file), (FOLDER_KEY, folder))
    ]
    settings = ["--config", *values, "--cores", str(cores), "--scheduler", "greedy", "--nolock"]
    return [*module_command("snakemake"), *places, *settings, *options]
