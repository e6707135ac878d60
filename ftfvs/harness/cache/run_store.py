"""Finished runs by their key, one JSON line each.

Every job appends to a new file of its own, which is safe on a shared file system. A line cut
short by a kill or a full disk is the last of its file, and is not valid JSON.
"""

import json
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ftfvs.records import RunRecord


class StoredRun(NamedTuple):
    record: RunRecord
    start: str | None  # the start of the experiment that made it
    verifier: str | None  # digest of the code that checked its answer


def read_runs(folder: Path) -> dict[str, StoredRun]:
    """Where a run was made twice, the later one."""
    return dict(entry for path in sorted(folder.glob("*.jsonl")) for entry in _entries(path))


def _entries(path: Path) -> Iterator[tuple[str, StoredRun]]:
    for line in path.read_bytes().splitlines():
        with suppress(ValueError, TypeError, KeyError):
            entry = json.loads(line)
            yield (
                entry["key"],
                StoredRun(RunRecord(**entry["run"]), entry.get("start"), entry.get("verifier")),
            )


class RunLog:
    def __init__(self, folder: Path, start: str, verifier: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._path = folder / f"{time.time_ns():020}-{os.urandom(4).hex()}.jsonl"
        self._origin = {"start": start, "verifier": verifier}

    def append(self, key: str, run: RunRecord) -> None:
        line = json.dumps({"key": key, **self._origin, "run": vars(run)}, separators=(",", ":"))
        # Closing is what sends a file to an NFS server.
        with self._path.open("a") as file:
            file.write(line + "\n")
