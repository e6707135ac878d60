"""The comparisons on the graphs of PACE 2016, track B."""

import zlib
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean, geometric_mean

from benchmarks.trials import Case, Trials
from ftfvs.answers import Answer
from ftfvs.formats import read_graphs

HEURISTIC_SECONDS = 2


def pace_cases(trials: Trials, column: str, faults: int, known_only: bool = False) -> list[Case]:
    cases = []
    for row in trials.table("pace2016"):
        if row[column] or not known_only:
            graph = read_graphs(trials.data / "pace2016" / row["file"])[0].graph
            weights = [1 + zlib.crc32(label.encode()) % 100 for label in graph.labels]
            instance = graph.instance(weights if "weighted" in column else None, faults)
            cases.append(Case(row["file"], instance, int(row[column]) if row[column] else None))
    return cases


def _print_proved(trials: Trials, results: Mapping[str, list[Answer]]) -> None:
    for solver, runs in results.items():
        proved, longest = sum(map(trials.proved, runs)), max(run.seconds or 0 for run in runs)
        print(f"{solver}: proves {proved} of {len(runs)}; its longest run took {longest:.2f} s")


def exact(trials: Trials) -> None:
    results = trials.run(pace_cases(trials, "d1", 1), ["ilp", "ilp-plain"])
    _print_proved(trials, results)
    speedups = [
        plain.seconds / fast.seconds
        for fast, plain in zip(results["ilp"], results["ilp-plain"], strict=True)
        if trials.proved(fast)
        and trials.proved(plain)
        and fast.seconds
        and plain.seconds
        and plain.seconds > 1
    ]
    if speedups:
        print(
            f"on the {len(speedups)} graphs that both prove and where ilp-plain needs over 1 s, ilp is"
            f" {geometric_mean(speedups):.1f} times faster (from {min(speedups):.1f} to {max(speedups):.0f})"
        )


def weighted_and_two_faults(trials: Trials) -> None:
    for column, faults in (("d1_weighted", 1), ("d2", 2)):
        print(column, end=", ")
        _print_proved(trials, trials.run(pace_cases(trials, column, faults, known_only=True), ["ilp"]))


def feedback(trials: Trials) -> None:
    _print_proved(trials, trials.run(pace_cases(trials, "d0", 0), ["ilp", "igraph"]))


def heuristics(trials: Trials) -> None:
    for column in ("d1", "d1_weighted"):
        cases = pace_cases(trials, column, 1, known_only=True)
        for solver, runs in (
            replace(trials, seconds=HEURISTIC_SECONDS).run(cases, ["approx", "local"]).items()
        ):
            gaps = [
                (run.weight or float("inf")) / case.optimum - 1
                for run, case in zip(runs, cases, strict=True)
                if case.optimum
            ]
            longest = max(run.seconds or 0 for run in runs)
            print(
                f"{column}, {solver}: {fmean(gaps):.2%} above the optimum on average and {max(gaps):.2%}"
                f" at worst, on {len(gaps)} graphs; its longest run took {longest:.2f} s"
            )
