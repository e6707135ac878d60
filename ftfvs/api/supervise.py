"""One solver call that keeps its time limit and survives Ctrl-C, whatever the solver is doing.

Native code cannot be interrupted from Python, so the solver runs in a forked child and leaves
its reports in shared memory.
"""

import os
import signal
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn

from ftfvs.answers import Answer, read_returned
from ftfvs.control import GRACE_SECONDS, Control
from ftfvs.errors import InputError, SolverError
from ftfvs.history import BestSoFar
from ftfvs.instance import Instance
from ftfvs.solvers import Solve
from ftfvs.system import adopt_orphans, die_with_parent, stop_highs_threads

INTERRUPTED = "interrupted"
_LONGEST_WAIT = 0.2  # a Ctrl-C that lands in another thread does not end a wait
# A shell that kills its argument if its input ends without a line, which means that we were killed.
_GUARD = ["/bin/sh", "-c", 'read line || kill -s KILL -- "$0"']


def supervise(
    solve: Solve,
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
    *,
    anytime: bool = False,
    isolate: bool = False,
    labels: Sequence[object] = (),
) -> Answer:
    """The unchecked answer. Ctrl-C gives `timeout` with the message `INTERRUPTED`.

    `isolate` is for a solver that may start processes or leave temporary files: they end with it.
    """
    best, parent = BestSoFar(instance), os.getpid()

    def work() -> Answer:
        die_with_parent(parent)
        if isolate:
            os.setpgid(0, 0)
            adopt_orphans()
            os.environ["TMPDIR"] = tempfile.tempdir = scratch
        control = Control(seed, time_limit, best, anytime=anytime)
        returned: Any = solve(instance, control, **(options or {}))
        if hasattr(returned, "__next__"):  # a generator does its work only when it is read
            returned = list(returned)
        seconds = control.elapsed()
        return replace(read_returned(returned), seconds=seconds)

    with ExitStack() as stack:
        if isolate:
            scratch = stack.enter_context(
                tempfile.TemporaryDirectory("", "ftfvs-", ignore_cleanup_errors=True)
            )
        answer = _call_in_fork(work, None if time_limit is None else time_limit + GRACE_SECONDS, isolate)
    return best.complete(answer, labels, with_progress=False)


def _call_in_fork(work: Callable[[], Answer], seconds: float | None, isolate: bool) -> Answer:
    stop_highs_threads()
    receiver, sender = Pipe(duplex=False)
    clock = Control(time_limit=seconds)
    child, guard = 0, None
    outcome: object = None
    # Ctrl-C waits until the child ignores it and the parent knows whom to kill.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        child = os.fork()
        if child == 0:
            receiver.close()
            _run_child(sender, work)
        sender.close()
        if isolate or sys.platform != "linux":
            target = str(-child if isolate else child)
            guard = subprocess.Popen([*_GUARD, target], stdin=subprocess.PIPE, start_new_session=True)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        outcome = _wait(receiver, clock)
    except KeyboardInterrupt:
        outcome = KeyboardInterrupt
    except EOFError:
        outcome = EOFError
    finally:
        elapsed = clock.elapsed()
        if isolate and child:
            _kill_descendants(child)
        ending = _end(child) if child else ""
        if guard is not None:
            guard.communicate(b"\n")
        receiver.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if isinstance(outcome, Answer):
        return outcome
    if isinstance(outcome, InputError | SolverError):
        raise outcome
    if outcome is EOFError:
        raise SolverError(f"the solver died without an answer ({ending})")
    return Answer("timeout", message=INTERRUPTED if outcome else "", seconds=elapsed)


def _run_child(sender: Connection, work: Callable[[], Answer]) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # it may print from outside the terminal's group
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        os.register_at_fork(after_in_child=sender.close)  # or the solver's own forks would hide its death
        with suppress(OSError):
            os.dup2(2, 1)  # standard output is for the answer alone
        sys.stdout = sys.stderr
        try:
            sender.send(work())
        except InputError as error:
            sender.send(error)
        except MemoryError:
            sender.send(SolverError("the solver ran out of memory"))
        except BaseException:
            sender.send(SolverError(f"the solver failed:\n{traceback.format_exc().rstrip()}"))
        with suppress(ChildProcessError):
            while True:  # while it lives, what it started can be found
                os.wait()
    finally:
        os._exit(0)


def _wait(receiver: Connection, clock: Control) -> object:
    """What the child sends, or None when time is up."""
    while not receiver.poll(min(clock.remaining(), _LONGEST_WAIT)):
        if clock.expired():
            return None
    return receiver.recv()


def _kill_descendants(child: int) -> None:
    """Those in its process group, and those that left it. All are stopped first, so none starts another."""
    import psutil

    stopped: set[int] = set()
    found = {child}
    while found - stopped:
        for pid in found - stopped:
            with suppress(ProcessLookupError, PermissionError):
                os.kill(pid, signal.SIGSTOP)
        stopped |= found
        with suppress(psutil.Error):
            found = {process.pid for process in psutil.Process(child).children(recursive=True)}
    for pid in [*stopped, -child]:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(pid, signal.SIGKILL)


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
