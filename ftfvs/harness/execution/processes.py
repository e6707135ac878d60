"""Linux's view of a run's processes: which they are, what they hold, and how to end them all."""

import ctypes
import math
import os
import resource
import signal
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal, NamedTuple

_libc = ctypes.CDLL(None)
_PAGE_KB = os.sysconf("SC_PAGE_SIZE") // 1024
_PARENT, _SESSION, _RESIDENT, _CORE = 1, 3, 21, 36  # fields of /proc/PID/stat, after the name

State = Literal["running", "continued", "ended"]


class Usage(NamedTuple):
    code: int  # the first process's exit status, or minus the signal
    cpu_seconds: float  # of all the processes since they began
    leftover_cpu_seconds: float  # of those that the first did not wait for
    peak_kb: int  # of the largest


def has_linux_calls() -> bool:
    return sys.platform == "linux" and hasattr(os, "waitid") and bool(_stat(os.getpid()))


def release_free_memory() -> None:
    """A child could fill inherited free heap without its resident size growing."""
    if hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)


def _kilobytes(pid: int | str, table: str, *rows: str) -> int:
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


def list_threads(pids: Iterable[int]) -> list[int]:
    threads: list[int] = []
    for pid in pids:
        with suppress(OSError):
            threads += map(int, os.listdir(f"/proc/{pid}/task"))
    return threads


def current_core(pid: int) -> int:
    stat = _stat(pid)
    return int(stat[_CORE]) if len(stat) > _CORE else 0


class LinuxProcesses:
    """The processes below this one, which adopts orphans. It remembers the others, to look quickly."""

    adopts_orphans = True
    first_sample_seconds = math.inf  # the kernel keeps each process's peak

    def __init__(self) -> None:
        self.sampled: list[int] = []  # those that the last sample saw
        self._strangers: set[tuple[int, int]] = set()
        self._resident_kb()  # the first look is the slow one, and must not delay a run's end

    def own_kb(self) -> int:
        return int(_read("self", "statm").split()[1]) * _PAGE_KB

    def own_peak_kb(self) -> int:
        return max(
            _kilobytes("self", "status", "VmHWM"), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        )

    def count_threads(self) -> int:
        """Without the allocator's, which a fork does not miss."""
        names = (_read("self", f"task/{thread}/comm") for thread in os.listdir("/proc/self/task"))
        return sum(bool(name) and not name.startswith(b"jemalloc") for name in names)

    def state(self, pid: int) -> State:
        change = os.waitid(os.P_PID, pid, os.WEXITED | os.WCONTINUED | os.WNOHANG | os.WNOWAIT)
        return "running" if not change else "continued" if change.si_code == os.CLD_CONTINUED else "ended"

    def held_kb(self, first: int, baseline_kb: int, record_kb: int) -> int:
        """One process in full and what the others hold alone, so that shared pages count once."""
        resident = self._resident_kb()
        self.sampled = list(resident)
        if sum(resident.values()) - baseline_kb <= record_kb:
            return 0
        anchor = first if baseline_kb else max(resident, key=resident.__getitem__)
        others = sum(_kilobytes(pid, "smaps_rollup", "Private_") for pid in resident if pid != anchor)
        return max(resident.get(anchor, 0) + others, *resident.values()) - baseline_kb

    def end(self, pid: int, group: int, is_fork: bool) -> Usage:
        """Kill them all, and add up what they used."""
        kill_all([-group])
        code, cpu, leftover, peak_kb = 0, 0.0, 0.0, 0
        while True:
            try:
                child, status, usage = os.wait4(-1, os.WNOHANG)
                if child == 0:
                    kill_all(self._resident_kb() or LinuxProcesses()._resident_kb())
                    child, status, usage = os.wait4(-1, 0)
            except ChildProcessError:
                return Usage(code, cpu + leftover, leftover, peak_kb)
            peak_kb = max(peak_kb, usage.ru_maxrss)
            if child == pid:
                code, cpu = os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
            else:
                leftover += usage.ru_utime + usage.ru_stime

    def _resident_kb(self) -> dict[int, int]:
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


def session_members(session: int) -> list[int]:
    stats = ((pid, _stat(pid)) for pid in map(int, filter(str.isdigit, os.listdir("/proc"))))
    return [pid for pid, stat in stats if stat and int(stat[_SESSION]) == session and stat[0] not in b"ZX"]


def kill_all(pids: Iterable[int]) -> None:
    """A negative number is a process group."""
    for pid in pids:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(pid, signal.SIGKILL)


def _stat(pid: int) -> list[bytes]:
    return _read(pid, "stat").rpartition(b")")[2].split()


def _read(pid: int | str, name: str) -> bytes:
    try:
        with open(f"/proc/{pid}/{name}", "rb", buffering=0) as file:
            return file.read()
    except OSError:
        return b""
