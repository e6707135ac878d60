"""The exceptions, by whom they blame: the user's input, a solver or a certificate."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class InputError(ValueError):
    """Bad input. The message gives the file and the line, where there are any, then the cause."""

    def __init__(self, cause: str, path: str | PathLike[str] | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        if self.path is None:
            return self.cause
        place = f"{self.path}" if self.line is None else f"{self.path}, line {self.line}"
        return f"{place}: {self.cause}"


class SolverError(RuntimeError):
    """A solver crashed, or its answer failed the check."""


class FalseCertificate(ValueError):
    """A certificate of a lower bound holds a row that the graph does not bear out."""


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> str:
    """The cause for a misspelt name, with the nearest valid one."""
    names = sorted(valid)
    if not names:
        return f"unknown {kind} {name!r}; there are none to choose from"
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0)[0]
    return f"unknown {kind} {name!r}; the nearest is {nearest!r} (valid: {', '.join(names)})"
