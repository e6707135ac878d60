"""A run's processes as psutil sees them, on systems without Linux's /proc and adoption of orphans.

It sees a process only at a sample, so it misses one that lives or peaks between two.
"""

import os
import resource
from contextlib import suppress

import psutil

from ftfvs.harness.execution.processes import State, Usage, kill_all

_RUSAGE_PER_KB = 1024 if psutil.MACOS else 1


class PortableProcesses:
    adopts_orphans = False
    first_sample_seconds = 0.002  # a command's peak is known only from samples

    def __init__(self) -> None:
        self.sampled: list[int] = []  # those that the last sample saw
        self._seen: set[psutil.Process] = set()
        self._reaped: tuple[int, resource.struct_rusage] | None = None

    def own_kb(self) -> int:
        return int(psutil.Process().memory_info().rss) // 1024

    def own_peak_kb(self) -> int:
        whose = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
        return max(resource.getrusage(who).ru_maxrss for who in whose) // _RUSAGE_PER_KB

    def count_threads(self) -> int:
        return int(psutil.Process().num_threads())

    def state(self, pid: int) -> State:
        changed, status, usage = os.wait4(pid, os.WNOHANG | os.WCONTINUED)
        if not changed:
            return "running"
        if os.WIFCONTINUED(status):
            return "continued"
        self._reaped = status, usage
        return "ended"

    def held_kb(self, first: int, baseline_kb: int, record_kb: int) -> int:
        """One process in full and what the others hold alone, where the system tells that."""
        resident = {}
        for process in self._find():
            with suppress(psutil.Error):
                resident[process] = process.memory_info().rss // 1024
        self.sampled = [process.pid for process in resident]
        if sum(resident.values()) - baseline_kb <= record_kb:
            return 0
        anchor = max(
            resident, key=lambda process: (bool(baseline_kb) and process.pid == first, resident[process])
        )
        total = resident[anchor]
        for process in resident.keys() - {anchor}:
            with suppress(psutil.NoSuchProcess):
                try:
                    total += process.memory_full_info().uss // 1024
                except psutil.AccessDenied:
                    total += max(0, resident[process] - baseline_kb)
        return int(max(total, *resident.values())) - baseline_kb

    def end(self, pid: int, group: int, is_fork: bool) -> Usage:
        others = [process for process in self._find() if process.pid != pid]
        leftover = 0.0
        for process in others:
            with suppress(psutil.Error):
                leftover += sum(process.cpu_times()[:4])
        kill_all([-group] if self._reaped else [-group, pid])
        status, usage = self._reaped or os.wait4(pid, 0)[1:]
        while others:
            kill_all(process.pid for process in others)
            others = self._find()
        self._reaped = None
        peak_kb = usage.ru_maxrss // _RUSAGE_PER_KB
        if not is_fork and peak_kb <= 1.05 * _inherited_peak_kb():
            peak_kb = 0
        cpu = usage.ru_utime + usage.ru_stime
        return Usage(os.waitstatus_to_exitcode(status), cpu + leftover, leftover, peak_kb)

    def _find(self) -> list[psutil.Process]:
        """The living ones: in the worker's session, or seen before, or the child of such a process."""
        me = os.getpid()
        for pid in session_members(me):
            with suppress(psutil.Error):
                self._seen.add(psutil.Process(pid))
        self._seen = {process for process in self._seen if process.pid != me and _is_alive(process)}
        with suppress(psutil.Error):
            self._seen.update(
                filter(_is_alive, psutil.Process().children(recursive=True) if self._seen else [])
            )
        return list(self._seen)


def _inherited_peak_kb() -> int:
    """The peak of a command that does nothing. Some systems carry the starting process's peak over."""
    idle = os.posix_spawn("/bin/sh", ["sh", "-c", ":"], {})
    return os.wait4(idle, 0)[2].ru_maxrss // _RUSAGE_PER_KB


def session_members(session: int) -> list[int]:
    members = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if pid and os.getsid(pid) == session and _is_alive(psutil.Process(pid)):
                members.append(pid)
    return members


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(
            process.is_running() and process.status() not in (psutil.STATUS_ZOMBIE, psutil.STATUS_DEAD)
        )
    return False
