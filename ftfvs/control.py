"""A solver's line to whoever runs it: its seed, its clock, and a place for its best answer so far."""

import math
import mmap
from collections.abc import Collection
from dataclasses import dataclass, field
from time import perf_counter

import numpy as np

from ftfvs.instance import Instance, Ints
from ftfvs.result import Result


class BestSoFar:
    """The lightest solution and the highest bound reported, in memory shared across `fork`.

    A parent can read it after killing the solver at any moment: a solution is written to
    the spare of two slots, and one store then makes that slot the current one.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        memory = mmap.mmap(-1, 16 + 2 * instance.n)
        self._bound = np.ndarray(1, np.float64, memory, 0)
        self._current = np.ndarray(1, np.int64, memory, 8)
        self._slots = np.ndarray((2, instance.n), np.bool_, memory, 16)
        self._bound[0] = -math.inf
        self._current[0] = -1
        self._weight = math.inf

    def offer_solution(self, vertices: Collection[int] | Ints) -> None:
        chosen = vertices if isinstance(vertices, np.ndarray) else np.fromiter(vertices, np.int64)
        weight = float(self._instance.weights[chosen].sum())
        if weight < self._weight:
            spare = int(self._current[0] == 0)
            self._slots[spare] = False
            self._slots[spare, chosen] = True
            self._current[0] = spare
            self._weight = weight

    def offer_bound(self, lower_bound: float) -> None:
        self._bound[0] = max(self._bound[0], lower_bound)

    def as_timeout(self, message: str = "") -> Result[int]:
        bound = float(self._bound[0]) if math.isfinite(self._bound[0]) else None
        if self._current[0] < 0:
            return Result("timeout", lower_bound=bound, message=message)
        solution = frozenset(np.flatnonzero(self._slots[self._current[0]]).tolist())
        return Result("timeout", solution, self._instance.weight_of(solution), bound, message=message)


@dataclass(frozen=True)
class Control:
    """The second argument of every solver. Its clock starts when it is made."""

    seed: int = 0
    time_limit: float | None = None
    best: BestSoFar | None = None
    started: float = field(default_factory=perf_counter)
    anytime: bool = False  # whether the solver is asked to go on improving until the limit

    def elapsed(self) -> float:
        return perf_counter() - self.started

    def remaining(self) -> float:
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def expired(self) -> bool:
        return self.remaining() == 0

    def report(
        self, solution: Collection[int] | Ints | None = None, lower_bound: float | None = None
    ) -> None:
        """Leave a solution or a proved bound where it survives if the solver is killed."""
        if self.best is not None and solution is not None:
            self.best.offer_solution(solution)
        if self.best is not None and lower_bound is not None:
            self.best.offer_bound(lower_bound)
