"""One run of a Python solver, in a fork of the process that has imported and compiled it."""

import json
import mmap
import numbers
import operator
import os
import random
import resource
import signal
import sys
import traceback
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from time import perf_counter, process_time
from typing import Any, NoReturn, get_args

import numpy as np

from ftfvs.api.supervise import die_with_parent
from ftfvs.control import BestSoFar, Control
from ftfvs.harness.execution.outcome import Outcome, Request, crash, probe_seconds, queued_seconds
from ftfvs.harness.execution.processes import kilobytes, reset_peak_memory, scheduler_seconds
from ftfvs.harness.execution.watch import Capture, Ending, Watcher
from ftfvs.instance import Instance
from ftfvs.result import Result, Status
from ftfvs.solvers import Solve

_CLOCK, _CPU, _BASELINE_KB = range(3)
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


class FunctionRuns:
    def __init__(self, solve: Solve, options: Mapping[str, Any], rehearse: bool, watcher: Watcher) -> None:
        self._solve = solve
        self._options = options
        self._rehearse = rehearse
        self._watcher = watcher
        self._start = np.ndarray(3, np.float64, mmap.mmap(-1, 24))  # set by the child, read after a kill

    def run(self, request: Request) -> Outcome:
        start, best, parent = self._start, BestSoFar(request.instance), os.getpid()
        printed, report = Capture(), Capture(_LONGEST_REPORT, stops_run=True)
        start[:] = perf_counter(), 0, kilobytes("self", "status", "VmRSS")
        probe = probe_seconds()
        child = os.fork()
        if child == 0:
            self._in_child(request, best, parent, printed.writer, report.writer)
        with suppress(OSError):
            os.setpgid(child, child)
        ending = self._watcher.watch(
            child,
            child,
            [printed, report],
            request.limits,
            started=lambda: float(start[_CLOCK]),
            baseline_kb=lambda: int(start[_BASELINE_KB]),
        )
        printed.close()
        report.close()
        try:
            outcome = Outcome.decode(report.head)
            outcome = replace(outcome, cpu_seconds=(outcome.cpu_seconds or 0) + ending.leftover_cpu_seconds)
        except ValueError:
            outcome = self._after_kill(ending, best)
        held = request.instance.edges.nbytes + request.instance.weights.nbytes
        peak_mb = max(outcome.peak_mb or 0, ending.sampled_kb / 1024) + held / 2**20
        return replace(outcome, output=printed.ends(), peak_mb=peak_mb, probe_seconds=probe)

    def _after_kill(self, ending: Ending, best: BestSoFar) -> Outcome:
        if ending.stop == "time":
            outcome = _outcome_of(best.as_timeout())
        elif ending.stop == "memory":
            outcome = Outcome("memout")
        else:
            outcome = crash(ending.code)
        return replace(
            outcome,
            seconds=ending.time - self._start[_CLOCK],
            cpu_seconds=max(0.0, ending.cpu_seconds - self._start[_CPU]),
            peak_mb=(ending.peak_kb - self._start[_BASELINE_KB]) / 1024,
        )

    def _in_child(
        self, request: Request, best: BestSoFar, parent: int, printed: int, report: int
    ) -> NoReturn:
        try:
            os.setpgid(0, 0)
            die_with_parent(parent)
            signal.set_wakeup_fd(-1)
            for number in (signal.SIGCHLD, signal.SIGTERM):
                signal.signal(number, signal.SIG_DFL)
            os.dup2(printed, 1)
            os.dup2(printed, 2)
            first = os.getpid()
            outcome = self._measure(request, best)
            if os.getpid() == first:  # a solver's own fork may return here too
                with open(report, "wb") as pipe:
                    pipe.write(outcome.encode())
            sys.stdout.flush()
            sys.stderr.flush()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)

    def _measure(self, request: Request, best: BestSoFar) -> Outcome:
        # The child inherits its parent's resident size and peak, which are not this run's.
        reset_peak_memory()
        self._start[_BASELINE_KB] = baseline_kb = kilobytes("self", "status", "VmRSS")
        if self._rehearse:
            # A fork faults on each page that it first touches, which would swamp a run of 1 ms.
            self._solve(_REHEARSAL, Control(time_limit=_REHEARSAL_SECONDS))
        else:
            random.seed(request.seed)
            np.random.seed(request.seed)
        running, queued = scheduler_seconds("self")
        self._start[_CPU] = cpu = process_time()
        control = Control(request.seed, request.limits.seconds, best)
        self._start[_CLOCK] = control.started
        try:
            answer: Any = self._solve(request.instance, control, **self._options)
            if hasattr(answer, "__next__"):  # a generator does its work only when it is read
                answer = list(answer)
        except BaseException as error:
            answer = error
        seconds, cpu = control.elapsed(), process_time() - cpu
        running_after, queued_after = scheduler_seconds("self")
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        peak_kb = max(kilobytes("self", "status", "VmHWM"), children.ru_maxrss) - baseline_kb
        cpu += children.ru_utime + children.ru_stime
        return replace(
            _outcome_of(answer),
            seconds=seconds,
            cpu_seconds=cpu,
            peak_mb=peak_kb / 1024,
            queued_seconds=queued_seconds(running_after - running, queued_after - queued, cpu),
        )


def _outcome_of(answer: Any) -> Outcome:
    if isinstance(answer, BaseException):
        traceback.print_exception(type(answer), answer, answer.__traceback__ and answer.__traceback__.tb_next)
        cause = f"{type(answer).__name__}: {answer}"
        return Outcome("memout" if isinstance(answer, MemoryError) else "error", message=cause)
    if answer is None:
        return Outcome("error", message="it returned None, not a Result or a set of vertices")
    result = answer if isinstance(answer, Result) else Result("optimal", answer)
    try:
        if result.status not in get_args(Status):
            raise ValueError(f"unknown status {result.status!r}")
        if not isinstance(result.lower_bound, numbers.Real | None):
            raise ValueError(f"the lower bound {result.lower_bound!r} is no number")
        json.dumps(dict(result.details), default=str)
        return Outcome(
            result.status,
            None if result.solution is None else sorted({operator.index(v) for v in result.solution}),
            None if result.lower_bound is None else float(result.lower_bound),
            {str(name): operator.index(count) for name, count in result.counters.items()},
            dict(result.details),
            str(result.message),
        )
    except (TypeError, ValueError, AttributeError) as error:
        return Outcome("invalid", message=f"its answer is not a Result or a set of vertex numbers: {error}")
