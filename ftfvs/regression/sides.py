"""The two versions of each solver that are to meet."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ftfvs.errors import InputError, unknown_name
from ftfvs.harness.config.settings import Config, SolverEntry


@dataclass(frozen=True)
class Side:
    entry: SolverEntry
    package: Path | None = None  # the `ftfvs` folder that it runs from; None for the running one


SolverPairs = Mapping[str, tuple[Side, Side]]  # BASE and NEW, by NEW's name


def two_solvers(config: Config, old: str, new: str) -> SolverPairs:
    for name in old, new:
        if name not in config.solvers:
            raise InputError(unknown_name("solver", name, config.solvers), config.path)
    return {new: (Side(config.solvers[old]), Side(config.solvers[new]))}


def two_trees(config: Config, old_tree: Path, tree: Path) -> SolverPairs:
    """The solvers whose code lies in `tree`, each against its version in `old_tree`."""
    rivals = {}
    for name, entry in config.solvers.items():
        if entry.algorithm and _holds_ftfvs(tree):
            if not _holds_ftfvs(old_tree):
                raise InputError("that revision is too old: it has no harness to run its solvers", tree)
            rivals[name] = Side(entry, old_tree / "ftfvs"), Side(entry, tree / "ftfvs")
        elif not entry.solver and (moved := _moved(entry, old_tree, tree)):
            rivals[name] = Side(moved), Side(entry)
    if not rivals:
        cause = f"none of its solvers has its code in {tree}; start this in the solver's repository"
        raise InputError(cause, config.path)
    return rivals


def _moved(entry: SolverEntry, old_tree: Path, tree: Path) -> SolverEntry | None:
    def in_old_tree(path: Path) -> Path | None:
        # Only the folder is resolved, since an environment's python is a link that must stay one.
        path = path.resolve() if os.path.isdir(path) else path.parent.resolve() / path.name
        return old_tree / path.relative_to(tree) if path.is_relative_to(tree) else None

    folder = in_old_tree(entry.folder)
    if folder:
        folder.mkdir(parents=True, exist_ok=True)  # the config may be younger than the revision
    if entry.function:
        # A module that is installed, and not beside the config, would be the same one on both sides.
        module = entry.folder / entry.function.partition(":")[0].partition(".")[0]
        beside = module.is_dir() or module.with_suffix(".py").exists()
        return replace(entry, folder=folder) if folder and beside else None

    command, versioned = [], False
    for word in entry.command or ():
        path = entry.folder / word
        if word and os.path.exists(path):
            # A built or untracked file is not in the old tree: BASE must then fail, not run NEW's.
            if (old := in_old_tree(path)) and not _in_environment(path):
                word, versioned = (word if folder and not os.path.isabs(word) else str(old)), True
            elif os.sep in word:
                word = str(path.absolute())
        command.append(word)
    return replace(entry, command=command, folder=folder or entry.folder) if folder or versioned else None


def _in_environment(path: Path) -> bool:
    return (path.parent.parent / "pyvenv.cfg").exists() or (path.parent.parent / "conda-meta").exists()


def _holds_ftfvs(tree: Path) -> bool:
    return (tree / "ftfvs" / "harness" / "launch.py").exists()
