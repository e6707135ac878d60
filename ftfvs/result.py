"""What every solver returns."""

import html
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from ftfvs.notation import number_text

Status = Literal["optimal", "feasible", "infeasible", "timeout", "unsupported"]
Vertex = TypeVar("Vertex", bound=Hashable)

_MOST_SHOWN = 30


@dataclass(frozen=True, repr=False)
class Result(Generic[Vertex]):
    """How a solver's run ended.

    Attributes:
        status: `optimal` and `infeasible` are proved; `feasible` is a solution with no proof;
            `timeout` carries the best solution found, if any; `unsupported` carries none.
        solution: the chosen vertices, or None.
        weight: their total weight, or None.
        lower_bound: a proved bound on the optimum, or None.
        seconds: the solver alone, without start-up, compiling or checking.
        counters: work done, such as search nodes. A finished run repeats them exactly.
        details: what else the solver reports, as plain JSON values.
        message: the reason for the status, where it needs one.
    """

    status: Status
    solution: frozenset[Vertex] | None = None
    weight: float | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    counters: Mapping[str, float] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    message: str = ""

    def summary(self) -> list[tuple[str, str]]:
        """What a person wants to know, apart from the vertices themselves, as names and values."""
        facts = {
            "status": f"{self.status} ({self.message})" if self.message else self.status,
            "size": None if self.solution is None else str(len(self.solution)),
            "weight": None if self.weight is None else number_text(self.weight),
            "lower bound": None if self.lower_bound is None else number_text(self.lower_bound),
            "seconds": None if self.seconds is None else f"{self.seconds:.3f}",
        }
        return [(name, value) for name, value in facts.items() if value is not None]

    def _rows(self) -> list[tuple[str, str]]:
        return self.summary() + ([] if self.solution is None else [("solution", _set_text(self.solution))])

    def __repr__(self) -> str:
        solution = None if self.solution is None else _set_text(self.solution)
        message = f", message={self.message!r}" if self.message else ""
        return (
            f"Result(status={self.status!r}, weight={self.weight}, lower_bound={self.lower_bound},"
            f" solution={solution}{message})"
        )

    def __str__(self) -> str:
        return "\n".join(f"{name:<12} {value}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        cell = 'style="text-align:left"'
        # MathJax would take the text between two dollar signs for a formula.
        rows = (
            f"<tr><th {cell}>{name}</th><td {cell}>{html.escape(text)}</td></tr>"
            for name, text in self._rows()
        )
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def _set_text(vertices: Iterable[Hashable]) -> str:
    """In an order that does not depend on the hash seed, and cut short when long."""
    names = sorted(map(repr, vertices), key=lambda name: (len(name), name))
    rest = [f"... {len(names) - _MOST_SHOWN} more"] if len(names) > _MOST_SHOWN else []
    return "{" + ", ".join(names[:_MOST_SHOWN] + rest) + "}"
