"""`ilp` and the certificates on large real networks."""

import resource
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from time import perf_counter

import numpy as np

from benchmarks.pace import pace_cases
from benchmarks.trials import Case, Trials, check_case
from ftfvs.algorithms.adjacency import adjacency_of
from ftfvs.algorithms.connectivity import breadth_first_order
from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.answers import Answer
from ftfvs.api.certify import find_certificate
from ftfvs.certificate import certified_bound
from ftfvs.control import Control
from ftfvs.families import make_weights
from ftfvs.formats import read_one_graph
from ftfvs.instance import Instance, Ints
from ftfvs.solvers import load_solver

LARGE = 100_000  # vertices, from which the main table gives six times the limit
GAPS = (0.03, 0.01)
SECONDS_FOR_A_SOLUTION = 1  # that a certificate is to meet


def _network_cases(trials: Trials, faults: int = 1, weights: str = "unit") -> list[Case]:
    cases = []
    for row in trials.table("networks", "bounds.csv"):
        graph = read_one_graph(trials.data / "networks" / row["file"], simplify=True).graph
        instance = graph.instance(make_weights(weights, graph), faults)
        is_known = (faults, weights) == (1, "unit") and row["lower"] == row["upper"]
        cases.append(Case(row["file"].split(".")[0], instance, int(row["upper"]) if is_known else None))
    return cases


def _gap(result: Answer) -> str:
    if result.status == "optimal":
        return "proved"
    return f"{result.weight / result.lower_bound - 1:.2%}" if result.weight and result.lower_bound else "none"


def gaps(trials: Trials) -> None:
    rows = []
    for case in _network_cases(trials):
        seconds = trials.seconds * (6 if case.instance.n >= LARGE else 1)
        results = replace(trials, seconds=seconds).run([case], ["ilp", "local", "approx"])
        (ilp,), (local,), (approx,) = results.values()
        numbers = (
            case.instance.n,
            len(case.instance.edges),
            ilp.weight,
            ilp.lower_bound,
            local.weight,
            approx.lower_bound,
        )
        cells = [f"{number or 0:,.0f}" for number in numbers]
        rows.append([case.name, *cells[:2], f"{ilp.seconds:.2f}", *cells[2:4], _gap(ilp), *cells[4:]])
    headings = [
        "Graph",
        "Vertices",
        "Edges",
        "Seconds",
        "Solution",
        "Bound",
        "Gap",
        "local",
        "approx's bound",
    ]
    print(markdown_table(headings, rows, [False, *[True] * 8]))
    print(f"the largest process took {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")


def variants(trials: Trials) -> None:
    columns = {"Uniform weights": (1, "uniform"), "d = 2": (2, "unit"), "d = 0": (0, "unit")}
    cells: dict[str, list[str]] = {}
    for faults, weights in columns.values():
        cases = _network_cases(trials, faults, weights)
        for case, result in zip(cases, trials.run(cases, ["ilp"])["ilp"], strict=True):
            cells.setdefault(case.name, [case.name]).append(_gap(result))
    print(markdown_table(["Graph", *columns], list(cells.values()), [False, True, True, True]))


@dataclass(frozen=True)
class _GapWatch(Control):
    """Notes when the reported gap first falls to each of `GAPS`, and then ends the run. For unit weights."""

    times: list[float] = field(default_factory=list)

    def report(
        self, solution: Collection[int] | Ints | None = None, lower_bound: float | None = None
    ) -> None:
        for gap in GAPS[len(self.times) :]:
            if solution is not None and lower_bound and len(solution) <= lower_bound * (1 + gap):
                self.times.append(self.elapsed())

    def expired(self) -> bool:
        return len(self.times) == len(GAPS) or super().expired()


def growth(trials: Trials) -> None:
    """How soon `ilp` comes near its own bound, on ever larger balls of the largest network."""
    whole = max(_network_cases(trials), key=lambda case: case.instance.n).instance
    edges = np.argsort(breadth_first_order(adjacency_of(whole)))[whole.edges]
    solve, rows = load_solver("ilp"), []
    for n in (whole.n // 10, whole.n // 3, whole.n):
        ball = Instance.of(n, edges[(edges < n).all(axis=1)])
        watch = _GapWatch(time_limit=6 * trials.seconds)
        reduced = solve(ball, watch).counters["kernel_vertices"]
        times = [f"{seconds:.2f}" for seconds in watch.times]
        rows.append([f"{n:,}", f"{reduced:,}", *times, *["never"] * (len(GAPS) - len(times))])
    headings = ["Vertices", "Once reduced", *(f"Seconds to a gap of {gap:.0%}" for gap in GAPS)]
    print(markdown_table(headings, rows, [True] * len(headings)))


def certificates(trials: Trials) -> None:
    networks = [case for case in _network_cases(trials) if case.optimum is not None]
    for title, cases in (("networks", networks), ("PACE graphs", pace_cases(trials, "d1", 1))):
        times = []
        results = replace(trials, seconds=SECONDS_FOR_A_SOLUTION).run(cases, ["ilp"])["ilp"]
        for case, result in zip(cases, results, strict=True):
            labels, started = range(case.instance.n), perf_counter()
            certificate = find_certificate(case.instance, labels, trials.seconds, result.weight)
            bound = certified_bound(case.instance, labels, certificate)
            if bound == result.weight:
                times.append(perf_counter() - started)
            check_case(case, [result, Answer("timeout", lower_bound=float(bound))])
        print(
            f"{title}: a certificate meets the optimum on {len(times)} of {len(cases)};"
            f" the slowest took {max(times, default=0):.2f} s to find and check"
        )
