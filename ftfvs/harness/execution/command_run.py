"""One run of a user's command: an edge list goes in, and one label a line comes out."""

import os
import re
import signal
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

from ftfvs.harness.execution.outcome import Outcome, Request, crash, probe_seconds, queued_seconds
from ftfvs.harness.execution.processes import stalled_seconds
from ftfvs.harness.execution.watch import Capture, Ending, Watcher
from ftfvs.notation import number_text

# Linux carries a process's peak memory across `exec`, so a command started from Python would report
# Python's. Instead a small shell forks, exits, and leaves us its child, which waits on descriptor 4
# to start. The command is passed as arguments: the shell never parses it.
_STARTER = 'exec 3<&0; (read go <&4; exec "$@" <&3 3<&- 4<&- 5>&-) & echo $! >&5'
_PLACEHOLDER = re.compile(r"\{(graph|weights|faults|seed|seconds)\}")
_PLAIN_LABEL = re.compile(r"[^\s#%]\S*")
_OUT_OF_MEMORY = re.compile(r"MemoryError|bad_alloc|memory allocation of \d+ bytes failed")
_SPARE_BYTES = 1 << 24  # of standard output, beyond the longest answer


class CommandRuns:
    def __init__(
        self, command: Sequence[str], options: Mapping[str, Any], scratch: Path, watcher: Watcher
    ) -> None:
        self._command = [*command, *(f"--{key}={value}" for key, value in options.items())]
        self._gets_weights = any("{weights}" in word for word in self._command)
        self._graph, self._weights = scratch / "graph.txt", scratch / "weights.txt"
        self._watcher = watcher

    def run(self, request: Request) -> Outcome:
        labels = request.labels
        if not all(map(_PLAIN_LABEL.fullmatch, labels)):
            labels = [str(vertex) for vertex in range(len(labels))]
        arguments = self._write_input(request, labels)
        answer = Capture(_SPARE_BYTES + 4 * sum(len(label) + 1 for label in labels), stops_run=True)
        printed = Capture()
        child, group, trigger = self._start(arguments, answer.writer, printed.writer)
        probe, stalled, started = probe_seconds(), stalled_seconds(), perf_counter()
        os.close(trigger)
        ending = self._watcher.watch(
            child, group, [answer, printed], request.limits, lambda: started, at_limit=signal.SIGTERM
        )
        stalled = stalled_seconds() - stalled
        answer.close()
        printed.close()
        outcome = _outcome_of(ending, answer.head, printed.ends(), labels)
        if outcome.status == "optimal" and not (self._gets_weights or request.instance.is_unweighted):
            outcome = replace(outcome, status="feasible")
        failed = outcome.solution is None and outcome.status not in ("infeasible", "unsupported")
        return replace(
            outcome,
            output=(answer.ends() if failed else "") + printed.ends(),
            seconds=ending.time - started,
            cpu_seconds=ending.cpu_seconds,
            peak_mb=max(ending.peak_kb, ending.sampled_kb) / 1024,
            queued_seconds=_queued_seconds(ending, ending.time - started, stalled),
            probe_seconds=probe,
        )

    def _write_input(self, request: Request, labels: Sequence[str]) -> list[str]:
        instance = request.instance
        _write_anew(self._graph, "".join(f"{labels[u]} {labels[v]}\n" for u, v in instance.edges.tolist()))
        if self._gets_weights:
            rows = zip(labels, instance.weights.tolist(), strict=True)
            _write_anew(self._weights, "".join(f"{label} {number_text(weight)}\n" for label, weight in rows))
        values = {
            "graph": self._graph,
            "weights": self._weights,
            "faults": instance.faults,
            "seed": request.seed,
            "seconds": number_text(request.limits.seconds),
        }
        return [_PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in self._command]

    def _start(self, arguments: Sequence[str], answer: int, printed: int) -> tuple[int, int, int]:
        """The command's process and group, and the descriptor whose closing lets it go."""
        waiting, trigger = os.pipe()
        announced, announce = os.pipe()
        actions: list[tuple[Any, ...]] = [
            (os.POSIX_SPAWN_OPEN, 0, str(self._graph), os.O_RDONLY, 0),
            *(
                (os.POSIX_SPAWN_DUP2, *pair)
                for pair in [(answer, 1), (printed, 2), (waiting, 4), (announce, 5)]
            ),
        ]
        shell = os.posix_spawn(
            "/bin/sh",
            ["sh", "-c", _STARTER, "sh", *arguments],
            os.environ,
            file_actions=actions,
            setpgroup=0,
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),
        )
        os.close(waiting)
        os.close(announce)
        os.waitpid(shell, 0)
        child = int(os.read(announced, 32))
        os.close(announced)
        return child, shell, trigger


def _queued_seconds(ending: Ending, seconds: float, stalled: float) -> float | None:
    own = queued_seconds(*ending.scheduler_seconds, ending.cpu_seconds)
    # Where its children did the work: if hardly anything on the machine had to wait, neither did they.
    return stalled if own is None and seconds >= 0.02 and stalled <= 0.15 * seconds else own


def _write_anew(path: Path, text: str) -> None:
    """The run before may have changed the file's mode, or removed its folder."""
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    path.write_text(text, encoding="utf-8")


def _outcome_of(ending: Ending, answer: bytearray, printed: str, labels: Sequence[str]) -> Outcome:
    if ending.stop == "memory":
        return Outcome("memout")
    if ending.stop == "flood":
        return Outcome("error", message=f"it printed more than {len(answer):,} bytes, which no answer needs")
    if ending.stop == "time":
        return Outcome("timeout", _read_answer(answer, labels).solution or None)
    if ending.code != 0:
        return replace(crash(ending.code), status="memout" if _OUT_OF_MEMORY.search(printed) else "error")
    return _read_answer(answer, labels)


def _read_answer(answer: bytearray, labels: Sequence[str]) -> Outcome:
    number = {label: vertex for vertex, label in enumerate(labels)}
    lines = [line.strip() for line in answer.decode("utf-8-sig", errors="replace").splitlines()]
    words = [line for line in lines if line and not line.startswith("#")]
    unknown = [word for word in words if word not in number]
    if words == unknown == ["infeasible"]:
        return Outcome("infeasible")
    if words == unknown == ["unsupported"]:
        return Outcome("unsupported")
    if unknown:
        place = f"line {lines.index(unknown[0]) + 1} of its answer"
        return Outcome("invalid", message=f"{place}, {unknown[0][:80]!r}, is not a vertex")
    return Outcome("optimal", sorted({number[word] for word in words}))
