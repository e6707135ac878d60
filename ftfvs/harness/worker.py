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
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from ftfvs.api.supervise import die_with_parent
from ftfvs.harness.execution.command_run import CommandRuns
from ftfvs.harness.execution.function_run import FunctionRuns, rehearse_before_forking
from ftfvs.harness.execution.outcome import Request
from ftfvs.harness.execution.processes import outlive_parent, release_free_memory
from ftfvs.harness.execution.watch import Watcher
from ftfvs.solvers import BUILT_IN, Solve, load_solver

NO_SPACE = 75  # the exit status when a command's input cannot be written
_BLAS = "scipy.linalg.cython_blas"


def serve(connection: Connection, scratch: Path) -> None:
    faulthandler.enable()
    runs = _prepare(json.loads(connection.recv_bytes()), connection.fileno(), scratch)
    sys.stdout.flush()
    gc.collect()
    gc.freeze()  # or a child's first collection would copy every inherited page
    outlive_parent()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    connection.send_bytes(b"ready")
    while True:
        request = Request.decode(connection.recv_bytes())
        release_free_memory()
        try:
            outcome = runs.run(request)
        except OSError as error:
            print(error, file=sys.stderr)
            sys.exit(NO_SPACE)
        connection.send_bytes(outcome.encode())


def _prepare(entry: Mapping[str, Any], lifeline: int, scratch: Path) -> FunctionRuns | CommandRuns:
    os.chdir(entry["folder"])
    if entry["command"]:
        return CommandRuns(entry["command"], entry["options"], scratch, Watcher(lifeline))
    rehearse = entry["solver"] in BUILT_IN
    if rehearse:
        solve = _load_built_in(entry["solver"])
    else:
        solve = _load_function(entry["function"]) if entry["function"] else load_solver(entry["solver"])
        import_module("numpy.random")
    return FunctionRuns(solve, entry["options"], rehearse, Watcher(lifeline))


def _load_built_in(name: str) -> Solve:
    """Numba imports all of SciPy's linear algebra to see if it is there, and every fork would pay for it."""
    sys.modules[_BLAS] = None  # type: ignore[assignment]
    solve = load_solver(name)
    del sys.modules[_BLAS]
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
