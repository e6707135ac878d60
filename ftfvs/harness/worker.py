"""The process that loads one solver and then forks and watches each of its runs.

It holds nothing else, so every run starts from the same memory. It has a session of its own, so a
Ctrl-C or a kill of the experiment leaves it alive just long enough to end the run in flight.
"""

import faulthandler
import gc
import json
import os
import resource
import shutil
import signal
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import import_module
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from ftfvs.harness.execution.command_run import CommandRuns
from ftfvs.harness.execution.function_run import Function, FunctionRuns, rehearse_before_forking
from ftfvs.harness.execution.outcome import NO_SPACE, STARTS_THREADS, Outcome, Request
from ftfvs.harness.execution.processes import release_free_memory
from ftfvs.harness.execution.watch import Watcher
from ftfvs.solvers import BUILT_IN, Solve, load_solver
from ftfvs.system import die_with_parent, outlive_parent, stop_highs_threads

_TRIES = 4  # of a run that is suspended each time


def serve(connection: Connection, scratch: Path) -> None:
    faulthandler.enable()
    entry = json.loads(connection.recv_bytes())
    os.chdir(entry["folder"])
    runs: CommandRuns | FunctionRuns
    if entry["command"]:
        watcher = Watcher(connection.fileno())
        runs = CommandRuns(entry["command"], entry["options"], entry.get("input"), scratch, watcher)
    else:
        function = _prepare_function(entry)
        watcher = Watcher(connection.fileno())
        runs = FunctionRuns(function, watcher)
        if function.is_loaded and not function.built_in and _has_threads(watcher):
            connection.send_bytes(STARTS_THREADS)
            return
    sys.stdout.flush()
    gc.collect()
    gc.freeze()  # or a child's first collection would copy every inherited page
    outlive_parent()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    connection.send_bytes(b"ready")
    folders = (f"{scratch}/tmp{number}" for number in count())
    while True:
        request = Request.decode(connection.recv_bytes())
        release_free_memory()
        try:
            outcome = _run_unsuspended(runs, watcher, request, folders)
        except OSError as error:
            print(error, file=sys.stderr)
            sys.exit(NO_SPACE)
        connection.send_bytes(outcome.encode())


def _run_unsuspended(
    runs: CommandRuns | FunctionRuns, watcher: Watcher, request: Request, folders: Iterator[str]
) -> Outcome:
    """The clock goes on while a job is suspended, so such a run is made again."""
    for tries_left in reversed(range(_TRIES)):
        watcher.ends_suspended_run, watcher.suspended = bool(tries_left), False
        temporary = next(folders)
        try:
            os.mkdir(temporary)
        except FileNotFoundError:  # the run before removed the folder around it
            os.makedirs(temporary)
        try:
            outcome = runs.run(request, temporary)
        finally:
            _remove(temporary)
        if not watcher.suspended:
            return outcome
    cause = f"it was suspended in each of {_TRIES} tries"
    if (outcome.seconds or 0) > request.limits.seconds:
        return replace(outcome, status="error", message=f"{cause}, so it never had its full time")
    return replace(outcome, warnings=[*outcome.warnings, f"{cause}, so its time is too long"])


def _remove(folder: str) -> None:
    try:
        os.rmdir(folder)
    except OSError:
        for parent, inner, _ in os.walk(folder):
            for path in (os.path.join(parent, name) for name in inner):
                with suppress(OSError):
                    if not os.path.islink(path):
                        os.chmod(path, 0o700)  # nothing can be removed from a read-only folder
        shutil.rmtree(folder, ignore_errors=True)


def _prepare_function(entry: Mapping[str, Any]) -> Function:
    built_in, is_loaded = entry["solver"] in BUILT_IN, not entry.get("load_each_run")

    @cache
    def load() -> Solve:
        if built_in:
            return _load_built_in(entry["solver"])
        import_module("numpy.random")
        return _load_function(entry["function"]) if entry["function"] else load_solver(entry["solver"])

    if is_loaded:
        load()
        stop_highs_threads()
    anytime = entry.get("anytime", False)
    return Function(
        load=load, options=entry["options"], anytime=anytime, built_in=built_in, is_loaded=is_loaded
    )


def _has_threads(watcher: Watcher) -> bool:
    """A fork loses all threads but one, and a solver that then waits for them never ends."""
    for _ in range(20):  # one that was told to stop takes a moment
        if watcher.processes.count_threads() == 1:
            return False
        time.sleep(0.01)
    return True


def _load_built_in(name: str) -> Solve:
    solve = load_solver(name)
    rehearse_before_forking(solve)
    return solve


def _load_function(target: str) -> Solve:
    sys.path.insert(0, os.getcwd())
    sys.dont_write_bytecode = True  # an edit within the same second would be hidden by stale bytecode
    module_name, _, function = target.partition(":")
    module = import_module(module_name)
    if hasattr(module, "warm_up"):
        module.warm_up()
    solve: Solve = getattr(module, function)
    return solve


def main(parent: str, descriptor: str, scratch: str) -> None:
    die_with_parent(int(parent))  # until the solver is loaded, nothing watches the connection
    # Line by line, so that what a solver printed survives its kill.
    sys.stdout = open(1, "w", buffering=1, encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.set_inheritable(int(descriptor), False)
    connection = Connection(int(descriptor))
    os.register_at_fork(after_in_child=connection.close)
    try:
        with suppress(EOFError, ConnectionError):
            serve(connection, Path(scratch))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
