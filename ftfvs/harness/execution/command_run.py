"""One run of a user's command: a graph goes in, and one label a line comes out."""

import os
import re
import shlex
import signal
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

from ftfvs.answers import Answer, add_reports
from ftfvs.errors import InputError
from ftfvs.harness.execution.capture import Capture, Transcript
from ftfvs.harness.execution.command_answer import CommandOutput
from ftfvs.harness.execution.command_input import CommandInput
from ftfvs.harness.execution.outcome import Outcome, Request, crash, queued_seconds
from ftfvs.harness.execution.processes import stalled_seconds
from ftfvs.harness.execution.watch import Ending, Watcher

# A small shell waits on descriptor 4 to start. The command is passed as arguments: the shell never parses it.
_STARTER = 'read go <&4; exec "$@" 4<&- 5>&-'
# Linux carries a process's peak memory across `exec`, so a command started from Python would report
# Python's. Instead this shell forks, exits, and leaves us its child.
_FORKING_STARTER = f"exec 3<&0; ({_STARTER} <&3 3<&-) & echo $! >&5"
_OUT_OF_MEMORY = re.compile(r"MemoryError|bad_alloc|memory allocation of \d+ bytes failed")
_SPARE_BYTES = 1 << 24  # of standard output, beyond the longest answer


class CommandRuns:
    def __init__(
        self,
        command: Sequence[str],
        options: Mapping[str, Any],
        format: str | None,
        scratch: Path,
        watcher: Watcher,
    ) -> None:
        self._input = CommandInput(command, options, format, scratch)
        self._scratch = scratch
        self._watcher = watcher
        self._environment = dict(os.environ)

    def run(self, request: Request, temporary: str) -> Outcome:
        try:
            arguments = self._input.write(request)
        except InputError as error:
            return Outcome("unsupported", message=f"its `input` format: {error.cause}")
        room = _SPARE_BYTES + 4 * sum(len(label) + 1 for label in request.labels)
        output, in_stdout = CommandOutput(request.instance, request.labels, room), self._input.output is None

        def read(arrived: float, lines: bytes) -> None:
            output.read(arrived - started, lines, in_stdout)

        with (
            closing(Transcript(read, room, in_stdout, self._scratch)) as stdout,
            closing(Capture()) as stderr,
        ):
            child, group, trigger = self._start(arguments, temporary, stdout.writer, stderr.writer)
            probes = self._watcher.pin_and_probe(child)
            stalled, started = stalled_seconds(), perf_counter()
            os.close(trigger)
            ending = self._watcher.watch(
                child, group, [stdout, stderr], request.limits, lambda: started, at_limit=signal.SIGTERM
            )
            seconds, stalled = ending.time - started, stalled_seconds() - stalled
            stdout.read_all()
        last = bytes(stdout.unfinished)
        if not (ending.code and last.startswith(b"#")):  # else it was killed in mid-line
            read(ending.time, last)
        if self._input.output is not None:
            last = _read_file(self._input.output, 2 * room)
            output.read(seconds, last, holds_answer=True)
        mid_line = last[-1:] not in (b"", b"\n") and not last.startswith(b"#")
        answer = self._scale_proofs(self._read_answer(ending, output, stderr.ends(), mid_line), request)
        failed = answer.solution is None and answer.status not in ("infeasible", "unsupported")
        warnings = [*answer.warnings, *_timing_warnings(answer, seconds, stdout.read_early)]
        return Outcome.of(
            answer,
            seconds=seconds,
            warnings=warnings,
            command=f"{shlex.join(arguments)} < {shlex.quote(str(self._input.graph))}",
            output=(stdout if failed else output.log).ends() + stderr.ends(),
            cpu_seconds=ending.cpu_seconds,
            peak_mb=max(ending.peak_kb, ending.sampled_kb) / 1024 or None,
            queued_seconds=_queued_seconds(ending, seconds, stalled),
            probe_seconds=probes.loop,
            page_probe_seconds=probes.pages,
        )

    def _start(
        self, arguments: Sequence[str], temporary: str, stdout: int, stderr: int
    ) -> tuple[int, int, int]:
        """The command's process and group, and the descriptor whose closing lets it go."""
        waiting, trigger = os.pipe()
        announced, announce = os.pipe()
        actions: list[tuple[Any, ...]] = [
            (os.POSIX_SPAWN_OPEN, 0, str(self._input.graph), os.O_RDONLY, 0),
            *(
                (os.POSIX_SPAWN_DUP2, *pair)
                for pair in [(stdout, 1), (stderr, 2), (waiting, 4), (announce, 5)]
            ),
        ]
        forks = self._watcher.processes.adopts_orphans
        child = shell = os.posix_spawn(
            "/bin/sh",
            ["sh", "-c", _FORKING_STARTER if forks else _STARTER, "sh", *arguments],
            self._environment | {"TMPDIR": temporary},
            file_actions=actions,
            setpgroup=0,
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),
        )
        os.close(waiting)
        os.close(announce)
        if forks:
            os.waitpid(shell, 0)
            child = int(os.read(announced, 32))
        os.close(announced)
        return child, shell, trigger

    def _read_answer(self, ending: Ending, output: CommandOutput, stderr: str, mid_line: bool) -> Answer:
        reported = output.reports()
        if ending.stop == "memory":
            answer = Answer("memout")
        elif ending.stop == "flood" or output.flooded:
            answer = Answer("error", message="it printed more than 16 MB that no answer needs")
        elif ending.stop == "time":
            answer = _answer_at_limit(
                output, ending.code != 0 and (mid_line or reported.solution is not None)
            )
        elif ending.code != 0:
            answer = replace(
                crash(ending.code), status="memout" if _OUT_OF_MEMORY.search(stderr) else "error"
            )
        else:
            answer = output.final_answer()
        answer = add_reports(answer, reported)
        if answer.status == "optimal" and answer.solution is None:
            if self._input.output is not None and not self._input.output.is_file():
                return replace(answer, status="invalid", message="it wrote no answer to the file {output}")
            return replace(answer, solution=[])
        return answer

    def _scale_proofs(self, answer: Answer, request: Request) -> Answer:
        """A command that gets no weights counts vertices, so it proves no optimum where they differ."""
        if self._input.weights is not None:
            return answer
        if answer.status == "optimal" and not request.instance.is_unweighted:
            answer = replace(answer, status="feasible")
        if answer.lower_bound and request.instance.n:
            answer = replace(answer, lower_bound=answer.lower_bound * float(request.instance.weights.min()))
        return answer


def _read_file(path: Path, most_bytes: int) -> bytes:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(most_bytes)
    return b""


def _answer_at_limit(output: CommandOutput, may_be_cut: bool) -> Answer:
    answer = output.final_answer()
    if may_be_cut and output.printed_part:
        return Answer("timeout", warnings=["it was killed before it had printed a whole answer"])
    if answer.status == "invalid" and not output.printed_labels:  # only a log, and no answer yet
        return Answer("timeout", warnings=[answer.message])
    return answer if answer.status == "invalid" else replace(answer, status="timeout")


def _timing_warnings(answer: Answer, seconds: float, read_early: bool) -> list[str]:
    warnings = []
    if len(answer.progress) > 2 and answer.progress[0][0] > max(0.2, seconds - 0.01):
        warnings.append("all its solutions arrived as it ended; flush standard output after each line")
    if read_early:
        warnings.append("it printed so much that some was checked while it ran, which may have slowed it")
    return warnings


def _queued_seconds(ending: Ending, seconds: float, stalled: float) -> float | None:
    own = queued_seconds(*ending.scheduler_seconds, ending.cpu_seconds)
    # Where its children did the work: if hardly anything on the machine had to wait, neither did they.
    return stalled if own is None and seconds >= 0.02 and stalled <= 0.15 * seconds else own
