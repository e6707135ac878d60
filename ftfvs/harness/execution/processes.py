"""Linux's view of a run's processes: which they are, what they hold, and how to end them all."""

import ctypes
import math
import os
import signal
from collections.abc import Iterable
from contextlib import suppress
from resource import struct_rusage

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_libc = ctypes.CDLL(None)
_PAGE_KB = os.sysconf("SC_PAGE_SIZE") // 1024
_PARENT, _SESSION, _RESIDENT = 1, 3, 21  # fields of /proc/PID/stat, after the name


def adopt_orphans() -> None:
    """Whatever a run leaves behind becomes this process's child, even from a session of its own."""
    _libc.prctl(_PR_SET_CHILD_SUBREAPER, 1)


def outlive_parent() -> None:
    _libc.prctl(_PR_SET_PDEATHSIG, 0)


def release_free_memory() -> None:
    """A child could fill inherited free heap without its resident size growing."""
    if hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)


def kilobytes(pid: int | str, table: str, *rows: str) -> int:
    """The sum of some rows of a table in /proc; 0 once the process is gone."""
    lines = _read(pid, table).decode(errors="replace").splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith(rows))


def reset_peak_memory() -> None:
    with suppress(OSError), open("/proc/self/clear_refs", "wb", buffering=0) as flags:
        flags.write(b"5")


def scheduler_seconds(pid: int | str) -> tuple[float, float]:
    """A main thread's time on a core, and its time waiting for one; zeros where Linux keeps no count."""
    running, queued, *_ = _read(pid, "schedstat").split() or [b"0", b"0"]
    return int(running) / 1e9, int(queued) / 1e9


def stalled_seconds() -> float:
    """How long some process or other on this machine has waited for a core; NaN where that is not kept."""
    total = _read("pressure", "cpu").partition(b"total=")[2].split()
    return int(total[0]) / 1e6 if total else math.nan


class Descendants:
    """The processes below this one. It remembers the others, so that a look costs little."""

    def __init__(self) -> None:
        self._strangers: set[tuple[int, int]] = set()

    def resident_kb(self) -> dict[int, int]:
        with os.scandir("/proc") as entries:
            # The inode tells a reused process id from its first holder.
            present = {(int(entry.name), entry.inode()) for entry in entries if entry.name.isdigit()}
        self._strangers &= present
        stats = {pid: stat for pid, _ in present - self._strangers if (stat := _stat(pid))}
        parents = {pid: int(stat[_PARENT]) for pid, stat in stats.items()}
        ours, generation = set[int](), {os.getpid()}
        while generation := {pid for pid, parent in parents.items() if parent in generation}:
            ours |= generation
        # One whose parent has just ended may be ours, so it is looked at again.
        settled = {0, *stats, *(pid for pid, _ in self._strangers)}
        self._strangers |= {key for key in present if key[0] not in ours and parents.get(key[0]) in settled}
        return {pid: int(stats[pid][_RESIDENT]) * _PAGE_KB for pid in ours}

    def end(self, group: int) -> dict[int, tuple[int, struct_rusage]]:
        """Kill them all, and give the exit code and usage of each that was ours to reap."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
        reaped: dict[int, tuple[int, struct_rusage]] = {}
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
                if pid == 0:
                    _kill(self.resident_kb() or Descendants().resident_kb())
                    pid, status, usage = os.wait4(-1, 0)
            except ChildProcessError:
                return reaped
            reaped[pid] = os.waitstatus_to_exitcode(status), usage


def end_session(session: int) -> None:
    """The last resort, when the process that watched a run was itself killed."""
    while members := [pid for pid in map(int, filter(str.isdigit, os.listdir("/proc"))) if _in(session, pid)]:
        _kill(members)


def _in(session: int, pid: int) -> bool:
    stat = _stat(pid)
    return bool(stat) and int(stat[_SESSION]) == session and stat[0] not in b"ZX"


def _kill(pids: Iterable[int]) -> None:
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def _stat(pid: int) -> list[bytes]:
    return _read(pid, "stat").rpartition(b")")[2].split()


def _read(pid: int | str, name: str) -> bytes:
    try:
        with open(f"/proc/{pid}/{name}", "rb", buffering=0) as file:
            return file.read()
    except OSError:
        return b""
