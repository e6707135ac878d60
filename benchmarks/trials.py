"""Runs solvers on reference graphs, and stops the benchmark at the first wrong answer."""

import csv
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import igraph

from ftfvs.answers import Answer
from ftfvs.api.supervise import supervise
from ftfvs.control import Control
from ftfvs.instance import Instance
from ftfvs.result import Result
from ftfvs.solvers import Solve, load_solver
from ftfvs.verify import offending_cycle


@dataclass(frozen=True)
class Case:
    name: str
    instance: Instance
    optimum: int | None


@dataclass(frozen=True)
class Trials:
    data: Path
    seconds: float
    cores: int

    def table(self, folder: str, name: str = "optima.csv") -> list[dict[str, str]]:
        if not (self.data / folder / name).is_file():
            raise SystemExit(f"{self.data} has no {folder}/{name}; see docs/benchmarks.md")
        return list(csv.DictReader((self.data / folder / name).read_text().splitlines()))

    def run(self, cases: Sequence[Case], solvers: Sequence[str]) -> Mapping[str, list[Answer]]:
        """The solvers take turns graph by graph, so that drift in the machine's speed hits all alike."""
        with ProcessPoolExecutor(self.cores) as pool:
            pending = [[pool.submit(_trial, name, case, self.seconds) for name in solvers] for case in cases]
            rows = []
            for case, futures in zip(cases, pending, strict=True):
                rows.append([future.result() for future in futures])
                try:
                    check_case(case, rows[-1])
                except SystemExit:
                    pool.shutdown(cancel_futures=True)
                    raise
                ends = (
                    f"{n} {r.status} {r.weight} {r.seconds:.3f} s"
                    for n, r in zip(solvers, rows[-1], strict=True)
                )
                print(case.name, *ends, sep=" | ", file=sys.stderr, flush=True)
        return {name: [row[index] for row in rows] for index, name in enumerate(solvers)}

    def proved(self, result: Answer) -> bool:
        return result.status == "optimal" and (result.seconds or 0) <= self.seconds


def check_case(case: Case, results: Sequence[Answer]) -> None:
    solutions = [result.solution for result in results if result.solution is not None]
    if any(offending_cycle(case.instance, solution) for solution in solutions):
        raise SystemExit(f"{case.name}: an answer misses a cycle")
    known = [] if case.optimum is None else [case.optimum]
    weights = [*map(case.instance.weight_of, solutions), *known]
    bounds = [*(result.lower_bound or 0 for result in results), *known]
    if weights and (max(bounds) > min(weights) + 1e-6 or any(r.status == "infeasible" for r in results)):
        raise SystemExit(f"{case.name}: the bounds {bounds} contradict the weights {weights}")


def _trial(solver: str, case: Case, seconds: float) -> Answer:
    name, _, flag = solver.partition(" ")
    answer = supervise(_loaded(name), case.instance, seconds, anytime=flag == "--anytime")
    return replace(
        answer, weight=None if answer.solution is None else case.instance.weight_of(answer.solution)
    )


@cache
def _loaded(solver: str) -> Solve:
    return _igraph if solver == "igraph" else load_solver(solver)


def _igraph(instance: Instance, _: Control) -> Result[int]:
    solution = frozenset(igraph.Graph(instance.n, instance.edges.tolist()).feedback_vertex_set())
    return Result("optimal", solution, len(solution), len(solution))
