"""Watch one run's processes: drain what they print, hold them to the limits, and end them all."""

import os
import select
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter
from typing import Literal

from ftfvs.api.supervise import GRACE_SECONDS
from ftfvs.harness.config.settings import Limits
from ftfvs.harness.execution.processes import Descendants, adopt_orphans, kilobytes, scheduler_seconds

SAMPLE_SECONDS = 0.02
KEPT_BYTES = 1000  # from each end of a run's output

Stop = Literal["time", "memory", "flood"]


class Capture:
    """A pipe that keeps the first `head` bytes written to it, and the last `KEPT_BYTES`."""

    def __init__(self, head: int = KEPT_BYTES, stops_run: bool = False) -> None:
        self.reader, self.writer = os.pipe()
        os.set_blocking(self.reader, False)
        self.head = bytearray()
        self._room = head
        self._stops_run = stops_run
        self._tail = b""
        self._size = 0

    @property
    def flooded(self) -> bool:
        return self._stops_run and self._size > self._room

    def drain(self) -> bool:
        """Read once; False when there was nothing."""
        try:
            chunk = os.read(self.reader, 1 << 16)
        except BlockingIOError:
            return False
        self.head += chunk[: self._room - len(self.head)]
        self._tail = (self._tail + chunk[-KEPT_BYTES:])[-KEPT_BYTES:]
        self._size += len(chunk)
        return bool(chunk)

    def ends(self) -> str:
        later = max(0, self._size - KEPT_BYTES)
        gap = f"\n[{later - KEPT_BYTES:,} bytes left out]\n" if later > KEPT_BYTES else ""
        kept = self.head[:KEPT_BYTES] + gap.encode() + (self._tail[-later:] if later else b"")
        return kept.decode(errors="replace")

    def close(self) -> None:
        os.close(self.reader)
        os.close(self.writer)


@dataclass(frozen=True)
class Ending:
    stop: Stop | None  # the limit that it met
    code: int  # the exit status, or minus the signal
    time: float  # on the clock of `perf_counter`
    cpu_seconds: float  # of all its processes since they began
    leftover_cpu_seconds: float  # of those that the first did not wait for
    peak_kb: int  # of its largest process
    sampled_kb: int  # the most that its processes held together, above the baseline
    scheduler_seconds: tuple[float, float]


class Watcher:
    """The one in a worker. When `lifeline` closes, the run is ended and the worker exits."""

    def __init__(self, lifeline: int) -> None:
        adopt_orphans()
        self._lifeline = lifeline
        self._descendants = Descendants()
        self._descendants.resident_kb()  # the first look is the slow one, and must not delay a run's end
        self._wakeup, signals = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        signal.set_wakeup_fd(signals, warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda *_: None)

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
        sampled_kb, next_sample = 0, perf_counter() + SAMPLE_SECONDS
        try:
            while not os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                now = perf_counter()
                if stop is None and now >= started() + limits.seconds:
                    stop = "time"
                    if at_limit is not None:
                        with suppress(ProcessLookupError):
                            os.killpg(group, at_limit)
                deadline = started() + limits.seconds + (GRACE_SECONDS if stop else 0)
                if now >= next_sample:
                    sampled_kb = max(sampled_kb, self._held_kb(pid, baseline_kb(), sampled_kb))
                    next_sample = now + max(SAMPLE_SECONDS, 10 * (perf_counter() - now))
                if sampled_kb > limits.memory_mb * 1024:
                    stop = stop or "memory"
                    break
                if any(capture.flooded for capture in captures):
                    stop = stop or "flood"
                    break
                if now >= deadline:
                    break
                self._wait(pipes, min(next_sample, deadline) - now)
            ended, scheduled = perf_counter(), scheduler_seconds(pid)
        finally:
            reaped = self._descendants.end(group)
        for capture in captures:
            while capture.drain():
                pass
        if any(capture.flooded for capture in captures):
            stop = stop or "flood"
        cpu = {child: usage.ru_utime + usage.ru_stime for child, (_, usage) in reaped.items()}
        peak_kb = max(usage.ru_maxrss for _, usage in reaped.values())
        total = sum(cpu.values())
        return Ending(stop, reaped[pid][0], ended, total, total - cpu[pid], peak_kb, sampled_kb, scheduled)

    def _wait(self, pipes: dict[int, Capture], seconds: float) -> None:
        for ready in select.select([self._lifeline, self._wakeup, *pipes], [], [], seconds)[0]:
            if ready == self._lifeline:
                raise SystemExit(1)
            if ready == self._wakeup:
                os.read(ready, 4096)
            else:
                pipes[ready].drain()

    def _held_kb(self, first: int, baseline_kb: int, record_kb: int) -> int:
        """One process in full and what the others hold alone, so that shared pages count once."""
        resident = self._descendants.resident_kb()
        if sum(resident.values()) - baseline_kb <= record_kb:
            return 0
        anchor = first if baseline_kb else max(resident, key=resident.__getitem__)
        others = sum(kilobytes(pid, "smaps_rollup", "Private_") for pid in resident if pid != anchor)
        return max(resident.get(anchor, 0) + others, *resident.values()) - baseline_kb
