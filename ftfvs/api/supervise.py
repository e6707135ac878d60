"""One solver call that keeps its time limit and survives Ctrl-C, whatever the solver is doing.

Native code cannot be interrupted from Python, so the solver runs in a forked child and leaves
its best answer in shared memory.
"""

import ctypes
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn

from ftfvs.control import BestSoFar, Control
from ftfvs.errors import InputError, SolverError
from ftfvs.instance import Instance
from ftfvs.result import Result
from ftfvs.solvers import Solve

GRACE_SECONDS = 0.4  # past the limit, for a solver to stop by itself and report its counters
INTERRUPTED = "interrupted"
_LONGEST_WAIT = 0.2  # a Ctrl-C that lands in another thread does not end a wait
_PR_SET_PDEATHSIG = 1


def supervise(
    solve: Solve,
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
) -> Result[int]:
    """The unverified result, with `seconds`. Ctrl-C gives `timeout` with the message `INTERRUPTED`."""
    best = BestSoFar(instance)
    receiver, sender = Pipe(duplex=False)
    clock = Control(time_limit=None if time_limit is None else time_limit + GRACE_SECONDS)
    parent = os.getpid()

    def work() -> Result[int]:
        die_with_parent(parent)
        control = Control(seed, time_limit, best)
        return replace(solve(instance, control, **(options or {})), seconds=control.elapsed())

    child = 0
    outcome: object = None
    # Ctrl-C waits until the child ignores it and the parent knows whom to kill.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of a notebook's threads
            child = os.fork()
        if child == 0:
            _run_child(sender, work)
        sender.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        outcome = _wait(receiver, clock)
    except KeyboardInterrupt:
        outcome = KeyboardInterrupt
    except EOFError:
        outcome = EOFError
    finally:
        seconds = clock.elapsed()
        ending = _end(child) if child else ""
        receiver.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if isinstance(outcome, Result):
        return outcome
    if isinstance(outcome, InputError | SolverError):
        raise outcome
    if outcome is EOFError:
        raise SolverError(f"the solver died without an answer ({ending})")
    return replace(best.as_timeout(INTERRUPTED if outcome else ""), seconds=seconds)


def die_with_parent(parent: int) -> None:
    """Ask Linux to kill this process when `parent` ends."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def _run_child(sender: Connection, work: Callable[[], Result[int]]) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        with suppress(OSError):
            os.dup2(2, 1)  # standard output is for the answer alone
        sys.stdout = sys.stderr
        sender.send(work())
    except InputError as error:
        sender.send(error)
    except MemoryError:
        sender.send(SolverError("the solver ran out of memory"))
    except BaseException:
        sender.send(SolverError(f"the solver failed:\n{traceback.format_exc().rstrip()}"))
    finally:
        os._exit(0)


def _wait(receiver: Connection, clock: Control) -> object:
    """What the child sends, or None when time is up."""
    while not receiver.poll(min(clock.remaining(), _LONGEST_WAIT)):
        if clock.expired():
            return None
    return receiver.recv()


def _end(child: int) -> str:
    """Kill the child if it still runs, and say how it ended."""
    try:
        os.kill(child, signal.SIGKILL)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except (ProcessLookupError, ChildProcessError):  # the program around us ignores SIGCHLD
        return "cause unknown"
    if code == -signal.SIGKILL:
        return "killed, perhaps for lack of memory"
    return f"exit status {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
