"""What is needed to repeat an experiment, and to tell whether two were made alike."""

import os
import shlex
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from ftfvs.errors import InputError
from ftfvs.harness.cache.solver_keys import solver_files, solver_sources
from ftfvs.harness.config.settings import Config, SolverEntry
from ftfvs.harness.git import run_git
from ftfvs.harness.launch import PACKAGE
from ftfvs.harness.machine import describe_machine

_PACKAGES = "ftfvs highspy matplotlib networkx numba numpy pandas pyscipopt scipy seaborn snakemake"


def default_folder(name: str) -> Path:
    return Path("results") / name


def describe_experiment(config: Config, folder: Path) -> dict[str, Any]:
    return {
        "name": config.name,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": _command(config, folder),
        "config_file": os.path.relpath(config.path.parent.resolve() / config.path.name, folder.resolve()),
        "config": config.resolved,
        "seeds": {"experiment": config.seed, "runs": [config.run_seed(n) for n in range(config.repeats)]},
        "git": _git_state(PACKAGE / "__init__.py", folder),
        "config_git": _git_state(config.path, folder),
        "solver_git": {name: git for name, entry in config.solvers.items() if (git := _solver_git(entry))},
        "packages": _versions(),
        "solvers": {name: solver_sources(entry) for name, entry in config.solvers.items()},
        "machine": describe_machine(),
    }


def _command(config: Config, folder: Path) -> str:
    from ftfvs.harness.config.loading import shipped_config  # loads jsonschema, which no job needs

    words = ["ftfvs", "run"]
    if config.path.resolve() != shipped_config("default").resolve():
        words.append(_shown(config.path))
    if folder.resolve() != default_folder(config.name).resolve():
        words += ["--output", _shown(folder)]
    variables = [f"{name}={shlex.quote(_shown(Path(value)))}" for name, value in config.variables.items()]
    return " ".join([*variables, shlex.join(words)])


def _shown(path: Path) -> str:
    """From the current folder if it lies below it."""
    with suppress(ValueError):
        path = (path.parent.resolve() / path.name).relative_to(Path.cwd())
    return f"./{path}" if str(path).startswith("-") else str(path)


def _versions() -> dict[str, str]:
    versions = {}
    for name in _PACKAGES.split():
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def _git_state(file: Path, results: Path) -> dict[str, Any]:
    """Of the repository that tracks `file`. What the experiment writes does not make it dirty."""
    with suppress(OSError, InputError):
        if _is_tracked(file):
            root, commit = _head(file.parent)
            paths = [".", ":(exclude,glob)**/.snakemake/**"]
            if root in results.resolve().parents:
                paths.append(f":(exclude,literal){results.resolve().relative_to(root)}")
            return {"commit": commit, "dirty": bool(run_git(root, "status", "--porcelain", "--", *paths))}
    return {"commit": None, "dirty": None}


def _solver_git(entry: SolverEntry) -> dict[str, Any] | None:
    """Of the repository that holds a user's solver. Only an edit to a tracked file makes it dirty."""
    files = [path.resolve() for path in solver_files(entry)]
    folders = [path.parent for path in files if _is_tracked(path)]
    # A compiled program is not tracked itself, but lies beside its source or is built from it.
    if entry.command and "/" in entry.command[0] and len(files) == 1 + len(entry.depends):
        folders += [path.parent for path in files[:1]]
    if entry.build:
        folders.append(entry.folder)
    for folder in folders:
        with suppress(OSError, InputError):
            root, commit = _head(folder)
            return {"commit": commit, "dirty": bool(run_git(root, "status", "--porcelain", "-uno"))}
    return None


def _is_tracked(file: Path) -> bool:
    with suppress(OSError, InputError):
        return bool(run_git(file.parent, "ls-files", "--", f":(literal){file.name}"))
    return False


def _head(folder: Path) -> tuple[Path, str]:
    """The repository's top folder and its commit."""
    root, commit = run_git(folder, "rev-parse", "--show-toplevel", "HEAD").rsplit("\n", 1)
    return Path(root), commit
