"""The pipes that a run prints into. Whatever it prints, they take bounded memory and little time."""

import marshal
import os
import tempfile
from collections import deque
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import IO

KEPT_BYTES = 1000  # from each end of a run's output
_BATCH_BYTES = 1 << 18
_SPOOL_BYTES = 1 << 28


class Excerpt:
    """Keeps the first `head` bytes that it is given, and the last `KEPT_BYTES`."""

    def __init__(self, head: int = KEPT_BYTES) -> None:
        self.head = bytearray()
        self.size = 0
        self._room = head
        self._tail = b""

    def add(self, chunk: bytes) -> None:
        self.head += chunk[: self._room - len(self.head)]
        self._tail = (self._tail + chunk[-KEPT_BYTES:])[-KEPT_BYTES:]
        self.size += len(chunk)

    def ends(self) -> str:
        later = max(0, self.size - KEPT_BYTES)
        gap = f"\n[{later - KEPT_BYTES:,} bytes left out]\n" if later > KEPT_BYTES else ""
        kept = self.head[:KEPT_BYTES] + gap.encode() + (self._tail[-later:] if later else b"")
        return kept.decode(errors="replace")


class Capture(Excerpt):
    """An excerpt of what is written to a pipe. With `stops_run`, more than `head` bytes end the run."""

    def __init__(self, head: int = KEPT_BYTES, stops_run: bool = False) -> None:
        super().__init__(head)
        self.reader, self.writer = os.pipe()
        os.set_blocking(self.reader, False)
        self._stops_run = stops_run

    @property
    def flooded(self) -> bool:
        return self._stops_run and self.size > self._room

    def drain(self) -> bool:
        """Read once; False when there was nothing."""
        try:
            chunk = os.read(self.reader, 1 << 16)
        except BlockingIOError:
            return False
        self.add(chunk)
        return bool(chunk)

    def close(self) -> None:
        os.close(self.reader)
        os.close(self.writer)


class Transcript(Capture):
    """A command's standard output: whole lines, stamped as they arrive, and given to `read` after the run.

    Until then they wait in a file. Only when that holds `_SPOOL_BYTES` are the oldest read during the run.
    More than `room` bytes outside `# ftfvs` lines end the run, if `stops_run`.
    """

    def __init__(
        self, read: Callable[[float, bytes], None], room: int, stops_run: bool, folder: Path
    ) -> None:
        super().__init__(stops_run=stops_run)
        self.unfinished = bytearray()  # the last line, which has no end yet
        self.read_early = False
        self._read, self._plain_room, self._folder = read, room, folder
        self._plain_bytes = self._batch_bytes = self._position = 0
        self._batch: list[tuple[float, bytes]] = []
        self._file: IO[bytes] | None = None
        self._stored: deque[tuple[int, int]] = deque()  # the start and size of each batch, oldest first

    @property
    def flooded(self) -> bool:
        return self._stops_run and max(self._plain_bytes, len(self.unfinished)) > self._plain_room

    def add(self, chunk: bytes) -> None:
        arrived = perf_counter()
        super().add(chunk)
        end = chunk.rfind(b"\n") + 1
        if end:
            lines = bytes(self.unfinished) + chunk[:end]
            self.unfinished.clear()
            self._plain_bytes += 0 if b"ftfvs" in lines else len(lines)
            self._batch.append((arrived, lines))
            self._batch_bytes += len(lines) + 16
        if len(self.unfinished) <= self._plain_room:
            self.unfinished += chunk[end:]
        if self._batch_bytes >= _BATCH_BYTES:
            self._store_batch()

    def read_all(self) -> None:
        while self._stored:
            self._read_oldest()
        for arrived, lines in self._batch:
            self._read(arrived, lines)
        self._batch, self._batch_bytes = [], 0

    def close(self) -> None:
        super().close()
        if self._file is not None:
            self._file.close()

    def _store_batch(self) -> None:
        content = marshal.dumps(self._batch)
        if self._position >= _SPOOL_BYTES:  # the file is a ring
            self.read_early = True
            while self._stored[0][0] >= self._position:
                self._read_oldest()
            self._position = 0
        while self._stored and 0 <= self._stored[0][0] - self._position < len(content):
            self._read_oldest()
        try:
            self._file = self._file or tempfile.TemporaryFile(buffering=0, dir=self._folder)  # noqa: SIM115
            written = os.pwrite(self._file.fileno(), content, self._position)
        except OSError:
            written = 0
        if written < len(content):  # the disk is full
            self.read_early, self._position = True, 0
            self.read_all()
            return
        self._stored.append((self._position, written))
        self._position += written
        self._batch, self._batch_bytes = [], 0

    def _read_oldest(self) -> None:
        assert self._file is not None
        start, size = self._stored.popleft()
        for arrived, lines in marshal.loads(os.pread(self._file.fileno(), size, start)):
            self._read(arrived, lines)
