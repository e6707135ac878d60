"""What a solver is made of. When any of it changes, that solver's runs are made again."""

import os
import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from ftfvs.harness.cache.first_release import first_release_sources
from ftfvs.harness.cache.module_sources import locate, module_sources, script_sources
from ftfvs.harness.config.settings import SolverEntry
from ftfvs.harness.digests import digest, file_digest
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.solvers import find_solver

# Other files in a command may be logs that it writes itself; `depends` names those that are not.
_CODE_SUFFIXES = (
    ".py .sh .bash .jar .java .jl .r .rb .pl .js .lua .m .so .json .yaml .yml .toml .ini .cfg .conf"
)


def search_path() -> str:
    """A command's program is found as in the user's shell, and failing that beside our Python."""
    folders = [*os.get_exec_path(), os.path.dirname(sys.executable)]
    return os.pathsep.join(os.path.abspath(folder) for folder in folders)


def find_program(word: str, folder: Path) -> Path | None:
    found = shutil.which(str(folder.absolute() / word) if "/" in word else word, path=search_path())
    return None if found is None else Path(found)


def solver_sources(entry: SolverEntry) -> dict[str, str]:
    """A digest for each of its files and modules, and a version for each library."""
    if entry.command:
        sources = _command_sources(entry.command, entry.folder)
    elif entry.function:
        sources = module_sources(entry.function.partition(":")[0], [entry.folder])
    else:
        sources = module_sources(find_solver(entry.solver or entry.name).target.partition(":")[0])
    extra = {os.path.relpath(path, entry.folder): file_digest(path) for path in entry.depends}
    return dict(sorted((sources | extra).items()))


def solver_files(entry: SolverEntry) -> list[Path]:
    """The files that a user's solver starts from, with a command's program first."""
    if entry.command:
        return [*(path for _, path in _code_files(entry.command, entry.folder)), *entry.depends]
    if entry.algorithm:
        return []
    target = entry.function or find_solver(entry.solver or entry.name).target
    spec = locate(target.partition(":")[0], [entry.folder])
    return [*([Path(spec.origin)] if spec and spec.origin else []), *entry.depends]


def solver_key(entry: SolverEntry, sources: dict[str, str], layout: ResultFolder) -> str:
    """Where the first release has stored this solver's runs in `layout`, it keeps that release's key."""
    key, old_key = _key(entry, sources), _key(entry, first_release_sources(sources))
    return old_key if layout.runs(old_key).is_dir() and not layout.runs(key).is_dir() else key


def _key(entry: SolverEntry, sources: dict[str, str]) -> str:
    described = [entry.name, entry.solver, entry.command, entry.function, entry.options, entry.exact]
    # These count only when set, so that a solver without them keeps the key that it always had.
    optional = {
        key: value for key in ("anytime", "input", "sweep", "build") if (value := getattr(entry, key))
    }
    return digest([*described, optional] if optional else described, sources, sys.version_info[:2])


def _command_sources(command: Sequence[str], folder: Path) -> dict[str, str]:
    sources = {}
    for word, path in _code_files(command, folder):
        with suppress(OSError):  # a program may be executable and not readable
            sources[word] = file_digest(path)
            if path.suffix == ".py":
                sources |= script_sources(path)
    for flag, module in pairwise(command):
        if flag == "-m" and "python" in command[0] and all(map(str.isidentifier, module.split("."))):
            sources |= module_sources(module, [folder]) | module_sources(f"{module}.__main__", [folder])
    return sources


def _code_files(command: Sequence[str], folder: Path) -> Iterator[tuple[str, Path]]:
    program = find_program(command[0], folder)
    if program is not None:
        yield command[0], program
    interpreted = program is not None and folder.absolute() not in program.parents
    for position, argument in enumerate(command[1:], start=1):
        words = [argument, argument.partition("=")[2]]
        with suppress(ValueError):
            words += shlex.split(argument)  # as in `sh -c "..."`
        for word in words:
            path = folder / word
            is_code = path.suffix.lower() in _CODE_SUFFIXES.split() or (position == 1 and interpreted)
            if os.path.isfile(path) and (is_code or os.access(path, os.X_OK)):
                yield word, path
