"""One run of a Python solver, in a fork of the process that has imported and compiled it."""

import mmap
import os
import random
import resource
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from time import perf_counter, process_time
from typing import Any, NoReturn

import numpy as np

from ftfvs.answers import Answer, read_returned
from ftfvs.control import Control
from ftfvs.harness.execution.capture import Capture
from ftfvs.harness.execution.outcome import LOAD_SECONDS, Outcome, Request, crash, queued_seconds
from ftfvs.harness.execution.processes import reset_peak_memory, scheduler_seconds
from ftfvs.harness.execution.watch import Ending, Watcher
from ftfvs.history import BestSoFar
from ftfvs.instance import Instance
from ftfvs.solvers import Solve
from ftfvs.system import die_with_parent

_CLOCK, _CPU, _BASELINE_KB = range(3)
_UNKNOWN_KB = 1 << 50
_LONGEST_REPORT = 1 << 30
_REHEARSAL = Instance.of(4, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])
_REHEARSAL_SECONDS = 0.002
_FIRST_REHEARSALS = 10  # Python rewrites a function's bytecode after eight calls
_STUCK_SECONDS = 60


def rehearse_before_forking(solve: Solve) -> None:
    """Pay once for what a first call imports and caches. If the solver is broken, its runs will say so."""
    signal.alarm(_STUCK_SECONDS)
    with suppress(Exception):
        for _ in range(_FIRST_REHEARSALS):
            solve(_REHEARSAL, Control(time_limit=1))
    signal.alarm(0)


@dataclass(frozen=True, kw_only=True)
class Function:
    load: Callable[[], Solve]  # called in each fork, off the clock
    options: Mapping[str, Any]
    anytime: bool
    built_in: bool
    is_loaded: bool  # whether `load` has no work left


class FunctionRuns:
    def __init__(self, function: Function, watcher: Watcher) -> None:
        self._function = function
        self._watcher = watcher
        self._processes = watcher.processes
        self._start = np.ndarray(3, np.float64, mmap.mmap(-1, 24))  # set by the child, read after a kill

    def run(self, request: Request, temporary: str) -> Outcome:
        start, best, parent = self._start, BestSoFar(request.instance), os.getpid()
        printed, report = Capture(), Capture(_LONGEST_REPORT, stops_run=True)
        start[:] = perf_counter() + (0 if self._function.is_loaded else LOAD_SECONDS), 0, _UNKNOWN_KB
        os.environ["TMPDIR"] = tempfile.tempdir = temporary
        waiting, trigger = os.pipe()
        child = os.fork()
        if child == 0:
            self._in_child(request, best, parent, (printed.writer, report.writer, waiting, trigger))
        with suppress(OSError):
            os.setpgid(child, child)
        probes = self._watcher.pin_and_probe(child)
        os.close(trigger)
        os.close(waiting)
        try:
            ending = self._watcher.watch(
                child,
                child,
                [printed, report],
                request.limits,
                started=lambda: float(start[_CLOCK]),
                baseline_kb=lambda: int(start[_BASELINE_KB]),
            )
        finally:
            printed.close()
            report.close()
        try:
            outcome = Outcome.decode(report.head)
        except ValueError:
            outcome = self._after_kill(ending)
        held = request.instance.edges.nbytes + request.instance.weights.nbytes
        return replace(
            best.complete(outcome),
            output=printed.ends(),
            cpu_seconds=(outcome.cpu_seconds or 0) + ending.leftover_cpu_seconds,
            peak_mb=max(outcome.peak_mb or 0, ending.sampled_kb / 1024) + held / 2**20,
            probe_seconds=probes.loop,
            page_probe_seconds=probes.pages,
        )

    def _after_kill(self, ending: Ending) -> Outcome:
        by_limit = {"time": Answer("timeout"), "memory": Answer("memout")}
        answer = by_limit.get(ending.stop or "") or crash(ending.code)
        return Outcome.of(
            answer,
            seconds=max(0.0, ending.time - self._start[_CLOCK]),
            cpu_seconds=max(0.0, ending.cpu_seconds - ending.leftover_cpu_seconds - self._start[_CPU]),
            peak_mb=(ending.peak_kb - self._start[_BASELINE_KB]) / 1024,
        )

    def _in_child(self, request: Request, best: BestSoFar, parent: int, pipes: tuple[int, ...]) -> NoReturn:
        printed, report, waiting, trigger = pipes
        try:
            os.setpgid(0, 0)
            die_with_parent(parent)
            signal.set_wakeup_fd(-1)
            for number in (signal.SIGCHLD, signal.SIGCONT, signal.SIGTERM):
                signal.signal(number, signal.SIG_DFL)
            os.dup2(printed, 1)
            os.dup2(printed, 2)
            os.close(trigger)
            os.read(waiting, 1)  # until it is pinned
            first = os.getpid()
            outcome = self._measure(self._function.load(), request, best)
            if os.getpid() == first:  # a solver's own fork may return here too
                with open(report, "wb") as pipe:
                    pipe.write(outcome.encode())
            sys.stdout.flush()
            sys.stderr.flush()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)

    def _measure(self, solve: Solve, request: Request, best: BestSoFar) -> Outcome:
        # The child inherits its parent's resident size and peak, which are not this run's.
        reset_peak_memory()
        self._start[_BASELINE_KB] = baseline_kb = self._processes.own_kb()
        if self._function.built_in:
            # A fork faults on each page that it first touches, which would swamp a run of 1 ms.
            solve(_REHEARSAL, Control(time_limit=_REHEARSAL_SECONDS))
        else:
            random.seed(request.seed)
            np.random.seed(request.seed)
        running, queued = scheduler_seconds("self")
        waited_for = _children_cpu_seconds()
        self._start[_CPU] = cpu = process_time()
        control = Control(request.seed, request.limits.seconds, best, anytime=self._function.anytime)
        self._start[_CLOCK] = control.started
        try:
            returned: Any = solve(request.instance, control, **self._function.options)
            if hasattr(returned, "__next__"):  # a generator does its work only when it is read
                returned = list(returned)
        except BaseException as error:
            returned = error
        seconds, cpu = control.elapsed(), process_time() - cpu
        running_after, queued_after = scheduler_seconds("self")
        cpu += _children_cpu_seconds() - waited_for
        peak_kb = self._processes.own_peak_kb() - baseline_kb
        answer = _read_exception(returned) if isinstance(returned, BaseException) else read_returned(returned)
        return Outcome.of(
            answer,
            seconds=seconds,
            cpu_seconds=cpu,
            peak_mb=peak_kb / 1024,
            queued_seconds=queued_seconds(running_after - running, queued_after - queued, cpu),
        )


def _children_cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return children.ru_utime + children.ru_stime


def _read_exception(error: BaseException) -> Answer:
    traceback.print_exception(type(error), error, error.__traceback__ and error.__traceback__.tb_next)
    cause = f"{type(error).__name__}: {error}"
    return Answer("memout" if isinstance(error, MemoryError) else "error", message=cause)
