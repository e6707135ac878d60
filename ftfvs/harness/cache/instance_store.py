"""Built instances on disk.

A file is a line of JSON with the format's version and the record, a line with the labels and the
certificate, then the weights and the edges as little-endian 64-bit numbers.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ftfvs.harness.digests import digest
from ftfvs.harness.instances.building import BuiltInstance
from ftfvs.instance import Instance
from ftfvs.records import InstanceRecord, write_atomically

FORMAT = {"format": "ftfvs-instance", "version": 1}


@dataclass(frozen=True)
class StoredInstance:
    record: InstanceRecord
    content: str  # digest of all that a run or its check can see


def write_instance(path: Path, built: BuiltInstance) -> None:
    names = json.dumps({"labels": list(built.labels), "certificate": built.certificate}).encode()
    arrays = built.instance.weights.astype("<f8").tobytes() + built.instance.edges.astype("<i8").tobytes()
    body = names + b"\n" + arrays
    header = {
        **FORMAT,
        "bytes": len(body),
        "content": digest(built.record.key, names),
        "record": vars(built.record),
    }
    write_atomically(path, json.dumps(header).encode() + b"\n" + body)


def stored_instance(path: Path) -> StoredInstance | None:
    """None unless the file is there, whole and of this version."""
    try:
        with open(path, "rb") as file:
            line = file.readline()
            header = json.loads(line)
            whole = os.fstat(file.fileno()).st_size == len(line) + header["bytes"]
        if whole and FORMAT.items() <= header.items():
            return StoredInstance(InstanceRecord(**header["record"]), header["content"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        pass
    return None


def read_instance(path: Path) -> BuiltInstance:
    header, names, arrays = path.read_bytes().split(b"\n", 2)
    record = InstanceRecord(**json.loads(header)["record"])
    weights = np.frombuffer(arrays, "<f8", record.vertices)
    edges = np.frombuffer(arrays[weights.nbytes :], "<i8")
    return BuiltInstance(
        record, Instance.of(record.vertices, edges, weights, record.faults), **json.loads(names)
    )
