"""Compiles hot loops with numba at import, so that no timed call ever compiles."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numba
from numba.core.caching import UserProvidedCacheLocator
from numba.extending import is_jitted

from ftfvs.instance import Flags, Floats, Ints

Function = TypeVar("Function", bound=Callable[..., Any])

_NUMBA_TYPES = {
    int: numba.int64,
    float: numba.float64,
    bool: numba.boolean,
    Ints: numba.int64[::1],
    Floats: numba.float64[::1],
    Flags: numba.boolean[::1],
}


def compiled(function: Function) -> Function:
    """Compile for the annotated argument types. Arrays are one-dimensional and contiguous."""
    hints = get_type_hints(function)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    others = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.ContentLocator"
    try:
        dispatcher: Function = numba.njit([signature], cache=_cache_folder() is not None)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = others
    return dispatcher


def inner(function: Function) -> Function:
    """For a function that only compiled code calls. It is compiled and cached with its callers."""
    dispatcher: Function = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)
    return dispatcher


class ContentLocator(UserProvidedCacheLocator):
    """Files machine code under a digest of all the source in it, outside the package.

    By itself numba looks at one file, and so runs stale code after an edit to a callee in another.
    """

    def __init__(self, function: Callable[..., Any], source_file: str) -> None:
        super().__init__(function, source_file)
        self._cache_path = f"{_cache_folder()}/{_source_digest(function.__module__)}"
        if not os.path.isdir(self._cache_path):
            _explain_the_wait()

    @classmethod
    def from_function(cls, function: Callable[..., Any], source_file: str) -> "ContentLocator":
        return cls(function, source_file)


@cache
def _explain_the_wait() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print("ftfvs: compiling the solver, once; this takes up to half a minute", file=sys.stderr)


def _numba_type(hint: Any) -> Any:
    if get_origin(hint) is tuple:
        return numba.types.Tuple([_numba_type(part) for part in get_args(hint)])
    return _NUMBA_TYPES[hint]


@cache
def _source_digest(module_name: str) -> str:
    module = sys.modules[module_name]
    callees = {value.py_func.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(str(module.__file__)).read_bytes())
    digest.update(module_name.encode())  # the stored code imports its module by name
    for callee in sorted(callees - {module_name}):
        digest.update(_source_digest(callee).encode())
    return digest.hexdigest()[:20]


@cache
def _cache_folder() -> Path | None:
    """The user's cache folder, or None where nothing can be written there."""
    base = numba.config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(base) / "ftfvs" / f"numba-{numba.__version__}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
