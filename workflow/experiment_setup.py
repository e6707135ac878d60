"""Which experiment the Snakefile was started on: by Snakemake, by another Snakefile or by `ftfvs run`."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote_to_bytes

from snakemake.common.configfile import load_configfile
from snakemake_interface_executor_plugins.settings import SharedFSUsage

from ftfvs.errors import InputError
from ftfvs.harness.config.loading import load_config, parse_config, shipped_config
from ftfvs.harness.config.settings import Config
from ftfvs.harness.manifest import default_folder
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling.plan import Plan
from ftfvs.harness.scheduling.plan_file import read_plan
from ftfvs.harness.scheduling.snakemake_command import FOLDER_KEY, PLAN_KEY, fits_in_rule


@dataclass(frozen=True)
class Setup:
    origin: Path  # where Snakemake was when it read the Snakefile
    folder: Path  # the result folder, from there
    in_rules: Path  # the same as the rules spell it, before a module's `prefix`
    load_config: Callable[[], Config]
    plan: Plan | None  # where `ftfvs run` or the main Snakemake process has made it


def find_setup(workflow: Any, config: Mapping[str, Any]) -> Setup:
    """It writes nothing, unless the folder's name is one that no rule can spell."""
    origin = Path.cwd()
    if PLAN_KEY in config:
        plan_file, folder = (_unquoted(config[key]) for key in (PLAN_KEY, FOLDER_KEY))
        given = read_plan(plan_file, folder)
        return Setup(origin, folder, folder, lambda: given.config, given)
    is_module = not workflow.modifier.is_main_snakefile()
    name, load = _module_config(workflow, config) if is_module else _command_line_config(workflow)
    in_rules = Path(str(config["output"])) if "output" in config else default_folder(name)
    folder = Path(workflow.modifier.path_modifier.replace_prefix(f"{in_rules}/", "output"))
    plan_file = ResultFolder(folder).plan
    # A cluster's node goes by the plan, since the config may have been edited while its job waited.
    plan = read_plan(plan_file, folder) if workflow.remote_exec and plan_file.exists() else None
    if not fits_in_rule(folder):
        if is_module:
            raise InputError("Snakemake cannot take braces or angle brackets in a module's `output`", folder)
        workflow.workdir(folder)
        os.makedirs(origin / folder, exist_ok=True)
        os.chdir(origin / folder)  # after --directory, Snakemake ignores `workdir:`
        in_rules = Path()
    return Setup(origin, folder, in_rules, load, plan)


def require_shared_files(workflow: Any) -> None:
    settings = workflow.storage_settings
    needed = {SharedFSUsage.INPUT_OUTPUT, SharedFSUsage.SOFTWARE_DEPLOYMENT}
    if not needed <= set(settings.shared_fs_usage) or settings.default_storage_provider:
        raise InputError(
            "this workflow needs a shared file system, and takes no storage provider: its jobs share a cache "
            "of instances and runs in the result folder, and use the Python environment that runs Snakemake"
        )


def _unquoted(value: str) -> Path:
    return Path(os.fsdecode(unquote_to_bytes(value.removeprefix("file:"))))


def _command_line_config(workflow: Any) -> tuple[str, Callable[[], Config]]:
    # Snakemake's merged `config` has lost the lines, and cannot tell whose keys are whose.
    path, *others = workflow.overwrite_configfiles or [shipped_config("default")]
    if others:
        raise InputError("give one --configfile: an experiment's config stands alone")
    for key in workflow.config_settings.config.keys() - {"output"}:
        raise InputError(f"--config takes only `output=FOLDER`; put {key!r} in the config file")
    return path.stem, partial(load_config, path)


def _module_config(workflow: Any, config: Mapping[str, Any]) -> tuple[str, Callable[[], Config]]:
    values = {key: value for key, value in config.items() if key != "output"}
    if not values:
        raise InputError('the module needs an experiment, as in `config: {"configfile": "mine.yaml"}`')
    if values.keys() == {"configfile"}:
        return Path(values["configfile"]).stem, partial(load_config, Path(values["configfile"]))
    # Where the values are all of a file, its paths start at its folder, and an error can name its line.
    for path in map(Path, workflow.configfiles):
        with suppress(InputError):
            if load_configfile(path) == values:
                return path.stem, partial(load_config, path)
    name = (Path(str(config["output"])).name if "output" in config else "") or "experiment"
    return name, partial(parse_config, values, Path(), name)
