"""The two versions of each solver that are to be compared."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ftfvs.errors import InputError, unknown_name
from ftfvs.harness.cache.solver_keys import find_program, solver_sources
from ftfvs.harness.config.settings import Config, SolverEntry
from ftfvs.harness.digests import folder_digest

# Programs that are no solver themselves, and may find one in the current folder without naming a file.
_LAUNCHER = re.compile(
    r"(python|pypy)[\d.]*|(ba|da|z)?sh|env|make|cargo|go|java|gradle|mvn|sbt|dotnet|julia|Rscript|"
    r"ruby|perl|node|npm|npx|lua|uv|poetry|pixi|conda|stack|cabal|dune"
)


@dataclass(frozen=True)
class Side:
    entry: SolverEntry
    package: Path | None = None  # the `ftfvs` folder that it runs from; None for the running one


SolverPairs = Mapping[str, tuple[Side, Side]]  # BASE and NEW, by NEW's name


class NotComparable(Exception):
    """A solver has no version of its own in the old revision. The message says why."""


def pair_solvers(config: Config, old: str, new: str) -> tuple[Side, Side]:
    for name in old, new:
        if name not in config.solvers:
            raise InputError(unknown_name("solver", name, config.solvers), config.path)
    return Side(config.solvers[old]), Side(config.solvers[new])


def pair_revisions(entry: SolverEntry, old_tree: Path, tree: Path) -> tuple[Side, Side] | None:
    """The solver in `old_tree` and in `tree`, where it is built already. None if its code lies elsewhere."""
    if entry.algorithm and _holds_ftfvs(tree):
        if not _holds_ftfvs(old_tree):
            raise InputError("that revision is too old: it has no harness to run its solvers", tree)
        return Side(entry, old_tree / "ftfvs"), Side(entry, tree / "ftfvs")
    old = None if entry.solver else _move_entry(entry, old_tree, tree)
    return (Side(old), Side(entry)) if old else None


def same_program(base: Side, new: Side) -> bool:
    """Whether the two have the same settings, and the same bytes in every file known to be theirs."""
    if base.package and new.package:
        return folder_digest(base.package) == folder_digest(new.package)
    return _fingerprint(base.entry) == _fingerprint(new.entry)


def outside_program(entry: SolverEntry, tree: Path) -> Path | None:
    """A command's program if no revision of `tree` can change it, unless it merely starts another."""
    if not entry.command or not (program := find_program(entry.command[0], entry.folder)):
        return None
    inside = any(_in_old_tree(path, tree, tree) for path in (program, program.resolve()))
    return None if inside or _LAUNCHER.fullmatch(program.name) else program


def _fingerprint(entry: SolverEntry) -> tuple[object, ...]:
    sources = solver_sources(entry)
    arguments = [word for word in entry.command or () if word not in sources]
    return sorted(sources.values()), arguments, entry.solver, entry.function, entry.options, entry.input


def _move_entry(entry: SolverEntry, old_tree: Path, tree: Path) -> SolverEntry | None:
    folder = _in_old_tree(entry.folder, old_tree, tree)
    if folder:
        folder.mkdir(parents=True, exist_ok=True)  # the config may be younger than the revision
    command, versioned = _move_words(entry.command or (), entry.folder, old_tree, tree)
    depends = (_in_old_tree(path, old_tree, tree) or path for path in entry.depends)
    moved = replace(
        entry,
        folder=folder or entry.folder,
        command=command or None,
        build=_move_words(entry.build or (), entry.folder, old_tree, tree)[0] or None,
        depends=[path for path in depends if path.exists()],
    )
    if entry.function:
        # A module that is installed, and not beside the config, would be the same one on both sides.
        module = entry.function.partition(":")[0].partition(".")[0]
        beside = (entry.folder / module).is_dir() or any(entry.folder.glob(f"{module}.*"))
        return moved if folder and beside else None
    if not versioned and (program := outside_program(entry, tree)):
        raise NotComparable(
            f"both sides would run the very same program, {program}, which is not in the repository. "
            "Name the program by its path there, as in `command: [./heur]`, and add `build: [make]`"
        )
    code = () if entry.build else solver_sources(entry)
    for word, old in zip(entry.command or (), command, strict=True):
        if word in code and not (os.path.exists(moved.folder / old) or find_program(old, moved.folder)):
            raise NotComparable(
                f"that revision has no {word}, and both sides must not run the very same program. "
                "If the file is compiled, say how, as in `build: [make]`; otherwise commit it"
            )
    return moved if folder or versioned else None


def _move_words(words: Sequence[str], folder: Path, old_tree: Path, tree: Path) -> tuple[list[str], bool]:
    """A command for the old revision, and whether it names any file of the repository.

    Such a file becomes the old revision's even if that lacks it, so that BASE never runs NEW's.
    """
    folder_moves = _in_old_tree(folder, old_tree, tree) is not None
    moved, versioned = [], False
    for position, word in enumerate(words):
        paths = [folder / word] if word and os.path.exists(folder / word) else []
        if position == 0 and (program := find_program(word, folder)):
            paths = [program, program.resolve()]  # the PATH, or a link on it, may lead into the repository
        old = next(filter(None, (_in_old_tree(path, old_tree, tree) for path in paths)), None)
        if old:
            relative = not os.path.isabs(word) and (position > 0 or os.sep in word)
            stays = folder_moves and relative and _in_old_tree(folder / word, old_tree, tree) == old
            word, versioned = word if stays else str(old), True
        elif paths and os.sep in word:
            word = str(paths[0].absolute())
        moved.append(word)
    return moved, versioned


def _in_old_tree(path: Path, old_tree: Path, tree: Path) -> Path | None:
    # Only the folder is resolved, since an environment's python is a link that must stay one.
    path = path.resolve() if os.path.isdir(path) else path.parent.resolve() / path.name
    in_environment = any((path.parent.parent / mark).exists() for mark in ("pyvenv.cfg", "conda-meta"))
    return old_tree / path.relative_to(tree) if path.is_relative_to(tree) and not in_environment else None


def _holds_ftfvs(tree: Path) -> bool:
    return (tree / "ftfvs" / "harness" / "launch.py").exists()
