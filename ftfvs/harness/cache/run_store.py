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

from ftfvs.records import RunRecord


def read_runs(folder: Path) -> dict[str, RunRecord]:
    """Where a run was made twice, the later one."""
    return dict(entry for path in sorted(folder.glob("*.jsonl")) for entry in _entries(path))


def _entries(path: Path) -> Iterator[tuple[str, RunRecord]]:
    for line in path.read_bytes().splitlines():
        with suppress(ValueError, TypeError, KeyError):
            entry = json.loads(line)
            yield entry["key"], RunRecord(**entry["run"])


class RunLog:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._path = folder / f"{time.time_ns():020}-{os.urandom(4).hex()}.jsonl"

    def append(self, key: str, run: RunRecord) -> None:
        # Closing is what sends a file to an NFS server.
        with self._path.open("a") as file:
            file.write(json.dumps({"key": key, "run": vars(run)}, separators=(",", ":")) + "\n")
