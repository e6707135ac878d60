"""What a solve and an experiment both need from the operating system: forks, and a folder for caches."""

import ctypes
import os
import signal
import sys
from pathlib import Path

from ftfvs.errors import InputError

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_PRCTL = getattr(ctypes.CDLL(None), "prctl", None) if sys.platform == "linux" else None
_HIGHS_MODULES = ("highspy._core", "scipy.optimize._highspy._core")  # SciPy brings a copy of its own


def cache_folder(base: str = "") -> Path:
    return Path(base or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "ftfvs")


def check_platform() -> None:
    if sys.platform == "win32" or not hasattr(os, "fork"):
        raise InputError(
            "ftfvs cannot run solvers on Windows itself. Use it inside WSL, the Windows Subsystem for Linux:"
            " `wsl --install` sets that up"
        )


def die_with_parent(parent: int) -> None:
    """Ask Linux to kill this process when `parent` ends."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def outlive_parent() -> None:
    _prctl(_PR_SET_PDEATHSIG, 0)


def adopt_orphans() -> bool:
    """Whatever is left behind below this process becomes its child. False where the system cannot do that."""
    return _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def _prctl(option: int, value: int) -> bool:
    return _PRCTL is not None and sys.platform == "linux" and _PRCTL(option, value) == 0


def stop_highs_threads() -> None:
    """HiGHS fixes the size of its thread pool at its first use, and waits for ever on threads lost in a fork.

    After this, its next use in this thread starts a new pool, of the size that it then asks for.
    """
    for name in _HIGHS_MODULES:
        highs = getattr(sys.modules.get(name), "_Highs", None)
        if hasattr(highs, "resetGlobalScheduler"):
            highs.resetGlobalScheduler(True)  # type: ignore[union-attr]
