"""The solutions that a solver reports while it runs: kept in bounded memory, thinned, and verified later."""

import json
import math
import mmap
from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftfvs.answers import Answer, AnyAnswer, add_reports, describe_cycle, plain_counters
from ftfvs.instance import Instance, Ints
from ftfvs.result import Result
from ftfvs.verify import offending_cycle

MOST_COUNTERS = 100
_ALL_KEPT = 100  # the first reports; of the later ones, the lightest in each step of time
_TIME_STEP = 1.05
_MOST_WAITING = 4096  # reports between two thinnings
_BUFFER_BYTES = 1 << 24
_VERIFIED_SIZE = 20_000_000  # vertices and edges, summed over the points of one history
_COUNTER_BYTES = 1 << 15


class Report(NamedTuple):
    weight: float
    seconds: float
    data: bytes


class History:
    """Reports in order of time. Thinning verifies from the lightest up, so it never loses the best valid one.

    `decode` gives the sorted vertices in a report's data, or raises `ValueError` with the cause.
    """

    def __init__(
        self, instance: Instance, labels: Sequence[object], decode: Callable[[bytes], Sequence[int]]
    ) -> None:
        self._instance, self._labels, self._decode = instance, labels, decode
        self.reports: list[Report] = []
        self._waiting = self._waiting_bytes = 0
        self._best: Report | None = None
        self._missed: deque[set[int]] = deque(maxlen=8)  # cycles that refute most wrong reports at once
        self.first_error = ""

    def offer(self, report: Report) -> None:
        if self._best is None or report.weight < self._best.weight:
            self.reports.append(report)
            self._waiting += 1
            self._waiting_bytes += len(report.data)
            if self._waiting >= _MOST_WAITING or self._waiting_bytes >= _BUFFER_BYTES:
                self.thin()

    def thin(self) -> None:
        """Afterwards the last report is the best valid one."""
        ranked = sorted(self.reports, key=lambda report: report.weight)
        best = self._best = next((r for r in ranked if r is self._best or self._is_valid(r)), None)
        self._waiting = self._waiting_bytes = 0
        if best is None:
            self.reports = []
            return
        earlier = [r for r in self.reports[: self.reports.index(best)] if r.weight > best.weight]
        steps: dict[float, Report] = {}
        for report in earlier[_ALL_KEPT:]:
            step = math.log(max(report.seconds, 1e-4), _TIME_STEP) // 1
            if step not in steps or report.weight < steps[step].weight:
                steps[step] = report
        self.reports = [*earlier[:_ALL_KEPT], *steps.values(), best]

    def summarise(self, with_progress: bool = True) -> Answer:
        """The best valid solution and the way to it; `invalid` if there were reports and all were wrong."""
        self.thin()
        if self._best is None:
            message = self.first_error and f"no solution that it reported is valid: {self.first_error}"
            return Answer("invalid" if message else "timeout", message=message)
        progress: list[list[float]] = []
        most = max(10, _VERIFIED_SIZE // (1 + self._instance.n + len(self._instance.edges)))
        for report in self.reports[: -1 : math.ceil(len(self.reports) / most)] if with_progress else []:
            if (not progress or report.weight < progress[-1][1]) and self._is_valid(report):
                progress.append([round(report.seconds, 6), report.weight])
        progress.append([round(self._best.seconds, 6), self._best.weight])
        warnings = [f"a solution that it reported was ignored: {self.first_error}"] * bool(self.first_error)
        return Answer("timeout", self._decode(self._best.data), progress=progress, warnings=warnings)

    def _is_valid(self, report: Report) -> bool:
        try:
            solution = self._decode(report.data)
        except ValueError as error:
            self.first_error = self.first_error or str(error)
            return False
        chosen = set(solution)
        if any(len(chosen & cycle) <= self._instance.faults for cycle in self._missed):
            return False
        cycle = offending_cycle(self._instance, solution)
        if cycle is not None:
            self._missed.append(set(cycle))
            held = len(chosen.intersection(cycle))
            self.first_error = self.first_error or describe_cycle(self._instance, self._labels, cycle, held)
        return cycle is None


class BestSoFar:
    """What a Python solver reports through `Control`, in memory shared across `fork`.

    A parent can read it after killing the solver at any moment. Each kind of data has two buffers:
    new data goes where no reader looks yet, and one store of a number then makes it visible.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._width = 8 + (instance.n + 7) // 8  # a time, and a bit for each vertex
        self._room = min(max(1024, _BUFFER_BYTES // self._width), 1 << 16)
        self._first = 24 + 2 * _COUNTER_BYTES
        self._memory = mmap.mmap(-1, self._first + 2 * self._room * self._width)
        self._bound = np.ndarray(1, np.float64, self._memory, 0)
        self._used = np.ndarray(1, np.int64, self._memory, 8)  # 2 * the number of solutions + their buffer
        self._counted = np.ndarray(1, np.int64, self._memory, 16)  # 2 * the bytes of JSON + their buffer
        self._bound[0] = -math.inf
        self._last = b"none"
        self._counters: dict[str, float] = {}

    def offer_solution(self, vertices: Collection[int] | Ints, seconds: float) -> None:
        chosen = vertices if isinstance(vertices, np.ndarray) else np.fromiter(vertices, np.int64)
        flags = np.zeros(self._instance.n, np.bool_)
        if len(chosen):
            if chosen.min() < 0:
                raise IndexError(f"vertex {chosen.min()} is negative")
            flags[chosen] = True
        bits = np.packbits(flags).tobytes()
        if bits == self._last and self._used[0]:
            return
        self._last = bits
        count, buffer = divmod(int(self._used[0]), 2)
        if count == self._room:
            history = self._history(range(self._instance.n))
            history.thin()
            count, buffer = len(history.reports), 1 - buffer
            for index, report in enumerate(history.reports):
                self._write(buffer, index, report.seconds, report.data)
        self._write(buffer, count, seconds, bits)
        self._used[0] = 2 * (count + 1) + buffer

    def offer_bound(self, lower_bound: float) -> None:
        self._bound[0] = max(self._bound[0], lower_bound)

    def offer_counters(self, counters: Mapping[str, float]) -> None:
        self._counters |= plain_counters(counters)
        text = json.dumps(self._counters).encode()
        if len(self._counters) > MOST_COUNTERS or len(text) > _COUNTER_BYTES:
            raise ValueError(f"a solver may report at most {MOST_COUNTERS} counters, with short names")
        spare = 1 - int(self._counted[0]) % 2
        start = 24 + spare * _COUNTER_BYTES
        self._memory[start : start + len(text)] = text
        self._counted[0] = 2 * len(text) + spare

    def complete(
        self, answer: AnyAnswer, labels: Sequence[object] = (), with_progress: bool = True
    ) -> AnyAnswer:
        """Add what was reported to the solver's last word. Without `labels`, messages give vertex numbers."""
        if not (self._used[0] or self._counted[0] or self._bound[0] > -math.inf):
            return answer
        found = Answer("timeout")
        if with_progress or answer.solution is None:
            found = self._history(labels or range(self._instance.n)).summarise(with_progress)
        size, buffer = divmod(int(self._counted[0]), 2)
        start = 24 + buffer * _COUNTER_BYTES
        counters = json.loads(self._memory[start : start + size]) if size else {}
        bound = float(self._bound[0]) if math.isfinite(self._bound[0]) else None
        return add_reports(answer, replace(found, lower_bound=bound, counters=counters))

    def as_timeout(self) -> Result[int]:
        found = self.complete(Answer("timeout"), with_progress=False)
        if found.solution is None:
            return Result("timeout", lower_bound=found.lower_bound)
        return Result("timeout", frozenset(found.solution), found.progress[-1][1], found.lower_bound)

    def _write(self, buffer: int, index: int, seconds: float, bits: bytes) -> None:
        start = self._first + (buffer * self._room + index) * self._width
        self._memory[start : start + self._width] = np.float64(seconds).tobytes() + bits
        self._release_pages(start)

    def _release_pages(self, start: int) -> None:
        """Every 256 KB. Shared pages keep their content, and no longer count as the solver's memory."""
        if (start + self._width) >> 18 != start >> 18:
            self._memory.madvise(mmap.MADV_DONTNEED)

    def _history(self, labels: Sequence[object]) -> History:
        history = History(self._instance, labels, lambda bits: self._vertices(bits).tolist())
        count, buffer = divmod(int(self._used[0]), 2)
        first = self._first + buffer * self._room * self._width
        for start in range(first, first + count * self._width, self._width):
            row = self._memory[start : start + self._width]
            self._release_pages(start)
            weight = math.fsum(self._instance.weights[self._vertices(row[8:])].tolist())
            history.offer(Report(weight, float(np.frombuffer(row, np.float64, 1)[0]), row[8:]))
        return history

    def _vertices(self, bits: bytes) -> Ints:
        return np.unpackbits(np.frombuffer(bits, np.uint8)).nonzero()[0]
