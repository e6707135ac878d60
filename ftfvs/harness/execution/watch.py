"""Watch one run's processes: drain what they print, hold them to the limits, and end them all."""

import os
import select
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter, process_time
from typing import TYPE_CHECKING, Literal

from ftfvs.control import GRACE_SECONDS
from ftfvs.harness.config.settings import Limits
from ftfvs.harness.execution.capture import Capture
from ftfvs.harness.execution.cores import CoreClaim
from ftfvs.harness.execution.probes import ProbeTimes, run_probes
from ftfvs.harness.execution.processes import LinuxProcesses, has_linux_calls, scheduler_seconds
from ftfvs.system import adopt_orphans

if TYPE_CHECKING:
    from ftfvs.harness.execution.portable_processes import PortableProcesses

SAMPLE_SECONDS = 0.02
_FROZEN_SECONDS = 0.5  # a container or a virtual machine is paused without a signal, and only a gap shows it

Stop = Literal["time", "memory", "flood"]


@dataclass(frozen=True)
class Ending:
    code: int  # this and the next three are a `Usage`
    cpu_seconds: float
    leftover_cpu_seconds: float
    peak_kb: int
    stop: Stop | None  # the limit that it met
    time: float  # on the clock of `perf_counter`
    sampled_kb: int  # the most that its processes held together, above the baseline
    scheduler_seconds: tuple[float, float]


class Watcher:
    """The one in a worker. When `lifeline` closes, the run is ended and the worker exits."""

    def __init__(self, lifeline: int) -> None:
        self.processes = _choose_processes()
        self.suspended = False  # whether the last run was, which makes its time too long
        self.ends_suspended_run = True
        self._lifeline = lifeline
        self._exit_time = 0.0
        self._claim = CoreClaim()
        self._wakeup, signals = os.pipe()
        os.set_blocking(signals, False)
        signal.set_wakeup_fd(signals, warn_on_full_buffer=False)
        # The handler runs even in the middle of a slow sample, and so sees an exit sooner than the loop.
        signal.signal(signal.SIGCHLD, lambda *_: setattr(self, "_exit_time", perf_counter()))
        signal.signal(signal.SIGCONT, lambda *_: setattr(self, "suspended", True))

    def pin_and_probe(self, pid: int) -> ProbeTimes:
        """Called just before the run starts. Cores differ in speed, so the probes run on the run's own."""
        self.suspended = False
        self._claim.pin(pid)
        with self._claim.visit():
            return run_probes()

    def watch(
        self,
        pid: int,
        group: int,
        captures: Sequence[Capture],
        limits: Limits,
        started: Callable[[], float],
        baseline_kb: Callable[[], int] = int,
        at_limit: signal.Signals | None = None,
    ) -> Ending:
        """`started` and `baseline_kb` are asked again and again, since a forked child sets them itself."""
        pipes = {capture.reader: capture for capture in captures}
        stop: Stop | None = None
        sampled_kb, interval = 0, min(self.processes.first_sample_seconds, SAMPLE_SECONDS)
        next_sample, idle = perf_counter() + interval, perf_counter() - process_time()
        seen_running = perf_counter()
        try:
            while True:
                state, now = self.processes.state(pid), perf_counter()
                idle_before, idle = idle, now - process_time()
                self.suspended |= state == "continued" or idle - idle_before > _FROZEN_SECONDS
                if state == "ended" or (self.suspended and self.ends_suspended_run):
                    break
                seen_running = now
                if stop is None and now >= started() + limits.seconds:
                    stop = "time"
                    if at_limit is not None:
                        with suppress(ProcessLookupError, PermissionError):
                            os.killpg(group, at_limit)
                deadline = started() + limits.seconds + (GRACE_SECONDS if stop else 0)
                if now >= next_sample:
                    sampled_kb = max(sampled_kb, self.processes.held_kb(pid, baseline_kb(), sampled_kb))
                    self._claim.rebalance(self.processes.sampled)
                    interval = min(2 * interval, SAMPLE_SECONDS)
                    next_sample = now + max(interval, 10 * (perf_counter() - now))
                if sampled_kb > limits.memory_mb * 1024:
                    stop = stop or "memory"
                    break
                if any(capture.flooded for capture in captures):
                    stop = stop or "flood"
                    break
                if now >= deadline:
                    break
                self._wait(pipes, min(next_sample - now, deadline - now, _FROZEN_SECONDS / 5))
            ended = self._exit_time if state == "ended" and self._exit_time > seen_running else perf_counter()
            scheduled = scheduler_seconds(pid)
        finally:
            usage = self.processes.end(pid, group, is_fork=bool(baseline_kb()))
            self._claim.release()
        for capture in captures:
            while not capture.flooded and capture.drain():
                pass
        if any(capture.flooded for capture in captures):
            stop = stop or "flood"
        return Ending(*usage, stop, ended, sampled_kb, scheduled)

    def _wait(self, pipes: dict[int, Capture], seconds: float) -> None:
        for ready in select.select([self._lifeline, self._wakeup, *pipes], [], [], seconds)[0]:
            if ready == self._lifeline:
                raise SystemExit(1)
            if ready == self._wakeup:
                os.read(ready, 4096)
            else:
                pipes[ready].drain()


def _choose_processes() -> "LinuxProcesses | PortableProcesses":
    if has_linux_calls() and adopt_orphans():
        return LinuxProcesses()
    from ftfvs.harness.execution.portable_processes import PortableProcesses  # psutil would slow each fork

    return PortableProcesses()
