"""The files that a config's path patterns name."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from ftfvs.errors import InputError

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_WILDCARD = re.compile(r"[*?]|\[.+\]")


def expanded(patterns: str | Sequence[str], folder: Path) -> list[str]:
    """With `~` and `${VARIABLES}` filled in, as seen from the config's folder."""
    return [_expanded(pattern, folder) for pattern in ([patterns] if isinstance(patterns, str) else patterns)]


def variables_in(text: str) -> dict[str, str]:
    return {name: os.environ[name] for name in _VARIABLE.findall(text) if name in os.environ}


def matching_files(patterns: Sequence[str], folder: Path) -> dict[str, Path]:
    """Each file by its path from the pattern's first wildcard on, which other files cannot change."""
    found: dict[str, Path] = {}
    for pattern in patterns:
        matches = _matches(pattern, folder)
        if not matches:
            raise InputError(f"no file matches {pattern!r} (paths start at the config's folder, {folder})")
        for name, path in sorted(matches.items()):
            if found.setdefault(name, path) != path:
                raise InputError(f"two files are called {name!r}; list them by one pattern, as in */{name}")
    return found


def _expanded(pattern: str, folder: Path) -> str:
    def fill(variable: re.Match[str]) -> str:
        value = os.environ.get(variable[1])
        if not value:
            raise InputError(f"the environment variable {variable[1]} is not set")
        # A path typed in the shell starts at the shell's folder.
        return os.path.relpath(os.path.realpath(value), folder.resolve()) if variable.start() == 0 else value

    return os.path.expanduser(_VARIABLE.sub(fill, pattern))


def _matches(pattern: str, folder: Path) -> dict[str, Path]:
    if os.path.isfile(folder / pattern):
        return {Path(pattern).name: folder / pattern}
    parts = list(Path(pattern).parts)
    while parts and (os.path.isdir(folder / parts[0]) or (parts[1:] and not _WILDCARD.search(parts[0]))):
        folder /= parts.pop(0)
    names = glob.glob(os.path.join(*parts or ["*"]), root_dir=folder, recursive=True)
    return {name: folder / name for name in names if (folder / name).is_file()}
