"""Run one solver again and again, each time isolated, limited, measured and checked."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from pathlib import Path
from typing import Self

from ftfvs.errors import InputError
from ftfvs.harness.cache.solver_keys import search_path
from ftfvs.harness.config.settings import Limits, SolverEntry
from ftfvs.harness.execution.outcome import Outcome, Request, crash
from ftfvs.harness.execution.processes import end_session
from ftfvs.harness.execution.run_record import checked_record
from ftfvs.harness.execution.watch import KEPT_BYTES
from ftfvs.harness.instances.building import BuiltInstance
from ftfvs.harness.launch import PACKAGE, module_command
from ftfvs.harness.worker import NO_SPACE
from ftfvs.records import RunRecord

LOAD_SECONDS = 180  # to import a user's solver; ours may compile for as long as they need
_THREADS = ["OMP", "OPENBLAS", "GOTO", "MKL", "BLIS", "NUMEXPR", "NUMBA", "RAYON", "JULIA"]
_ENVIRONMENT = {"PYTHONHASHSEED": "0", "GOMAXPROCS": "1"} | {f"{name}_NUM_THREADS": "1" for name in _THREADS}


class Runner:
    """Use it in a `with` block. `package` is the `ftfvs` folder of another checkout, to time its solver."""

    def __init__(self, entry: SolverEntry, package: Path | None = None) -> None:
        if sys.platform != "linux":
            raise InputError("experiments need Linux, to limit and measure their runs")
        self._entry = entry
        self._package = package or PACKAGE
        self._worker: _Worker | None = None
        self._unloadable: Outcome | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._worker is not None:
            self._worker.close()
        self._worker = None

    def prepare(self) -> None:
        """Load the solver now; otherwise the first run does."""
        if self._worker is not None or self._unloadable is not None:
            return
        self._worker = _Worker(self._package)
        if not self._worker.load(self._entry):
            outcome = self._lose_worker("loading it")
            cause = outcome.output.strip().rpartition("\n")[2] or outcome.message
            details = {**outcome.details, "loaded": False}
            self._unloadable = replace(outcome, details=details, message=f"it could not be loaded: {cause}")

    def run(self, built: BuiltInstance, limits: Limits, seed: int = 0, repeat: int = 0) -> RunRecord:
        request = Request(built.instance, built.labels if self._entry.command else (), limits, seed)
        self.prepare()
        outcome = self._unloadable or self._ask(request)
        return checked_record(self._entry, built, limits, seed, repeat, outcome)

    def _ask(self, request: Request) -> Outcome:
        assert self._worker is not None
        try:
            return self._portable(self._worker.ask(request))
        except (EOFError, ConnectionError):
            return self._lose_worker("the process that watched it")

    def _lose_worker(self, who: str) -> Outcome:
        assert self._worker is not None
        log, process = self._worker.log(), self._worker.process
        self.close()
        if process.returncode == NO_SPACE:
            raise OSError(f"a run could not be started: {log.strip()}")
        return self._portable(replace(crash(process.returncode, who), output=log))

    def _portable(self, outcome: Outcome) -> Outcome:
        """Records are shared and committed, so tracebacks lose this machine's folders."""
        scratch = [self._worker.scratch] if self._worker else []
        folders = [*scratch, sys.prefix, sys.base_prefix, self._entry.folder.absolute(), self._package.parent]
        message, output = outcome.message, outcome.output
        for folder in sorted({f"{folder}/" for folder in folders} - {"//"}, key=len, reverse=True):
            message, output = message.replace(folder, ""), output.replace(folder, "")
        return replace(outcome, message=message[:KEPT_BYTES], output=output)


class _Worker:
    def __init__(self, package: Path) -> None:
        self.scratch = tempfile.mkdtemp(prefix="ftfvs-")
        self._log = open(os.memfd_create("worker-log"), "w+b")  # noqa: SIM115
        self._connection, theirs = Pipe()
        arguments = [str(os.getpid()), str(theirs.fileno()), self.scratch]
        self.process = subprocess.Popen(
            [*module_command("ftfvs.harness.worker", package), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            pass_fds=[theirs.fileno()],
            env=os.environ | _ENVIRONMENT | {"PATH": search_path()},
            start_new_session=True,
        )
        theirs.close()
        self._loaded = False

    def load(self, entry: SolverEntry) -> bool:
        with suppress(EOFError, ConnectionError):
            self._connection.send_bytes(json.dumps(vars(entry), default=str).encode())
            if self._connection.poll(None if entry.algorithm else LOAD_SECONDS):
                self._loaded = bool(self._connection.recv_bytes())
            else:
                os.write(self._log.fileno(), f"\nits import took more than {LOAD_SECONDS} s".encode())
        return self._loaded

    def ask(self, request: Request) -> Outcome:
        self._connection.send_bytes(request.encode())
        return Outcome.decode(self._connection.recv_bytes())

    def log(self) -> str:
        size = os.fstat(self._log.fileno()).st_size
        return os.pread(self._log.fileno(), 2 * KEPT_BYTES, max(0, size - 2 * KEPT_BYTES)).decode(
            errors="replace"
        )

    def close(self) -> None:
        self._connection.close()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=5 if self._loaded else 0.2)
        end_session(self.process.pid)
        self.process.wait()
        self._log.close()
        shutil.rmtree(self.scratch, ignore_errors=True)
