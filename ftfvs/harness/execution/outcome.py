"""What a worker is asked, and what it reports before anything is checked. Both travel as JSON."""

import json
import signal
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from time import thread_time
from typing import Any

import numpy as np

from ftfvs.harness.config.settings import Limits
from ftfvs.instance import Instance
from ftfvs.records import RunStatus


@dataclass(frozen=True)
class Request:
    instance: Instance
    labels: Sequence[str]  # for a command only
    limits: Limits
    seed: int

    def encode(self) -> bytes:
        instance = self.instance
        header = [instance.n, instance.faults, list(self.labels), vars(self.limits), self.seed]
        return json.dumps(header).encode() + b"\n" + instance.weights.tobytes() + instance.edges.tobytes()

    @classmethod
    def decode(cls, message: bytes) -> "Request":
        header, _, arrays = message.partition(b"\n")
        n, faults, labels, limits, seed = json.loads(header)
        weights = np.frombuffer(arrays[: 8 * n], np.float64).copy()
        edges = np.frombuffer(arrays[8 * n :], np.int64).reshape(-1, 2).copy()
        return cls(Instance(n, edges, weights, faults), labels, Limits(**limits), seed)


@dataclass(frozen=True)
class Outcome:
    """A status of `optimal` is the solver's word, or a bare answer: the config says whether to believe it."""

    status: RunStatus
    solution: Sequence[int] | None = None
    lower_bound: float | None = None
    counters: Mapping[str, int] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    message: str = ""
    output: str = ""
    seconds: float | None = None
    cpu_seconds: float | None = None
    peak_mb: float | None = None
    queued_seconds: float | None = None
    probe_seconds: float | None = None

    def encode(self) -> bytes:
        return json.dumps(vars(self), default=_plain).encode()

    @classmethod
    def decode(cls, message: bytes | bytearray) -> "Outcome":
        """Unknown keys are dropped, since the worker may come from another checkout."""
        values = json.loads(message, parse_constant=lambda _: None)
        return cls(**{known.name: values[known.name] for known in fields(cls) if known.name in values})


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def probe_seconds() -> float:
    """How fast the machine is just now. Stored times are compared by it, so the loop must never change."""
    started, x = thread_time(), 0
    for i in range(4000):
        x = (x * 31 + i) & 1023
    return thread_time() - started


def queued_seconds(running: float, queued: float, cpu_seconds: float) -> float | None:
    """The main thread's wait for a core, unless other threads or processes did the work."""
    return queued if running > 0 and running >= 0.8 * cpu_seconds else None


def crash(code: int, who: str = "it") -> Outcome:
    """`code` is an exit status, or minus a signal."""
    if code < 0:
        cause = f"was killed by signal {-code} ({signal.strsignal(-code)})"
    else:
        cause = f"exited with status {code}" if code else "exited before it gave an answer"
    return Outcome("error", details={"exit_code": code}, message=f"{who} {cause}")
