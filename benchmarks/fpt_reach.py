"""How far `fpt-degree` reaches, beside `fpt` and `ilp`: on planted, cubic and PACE 2016 graphs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from benchmarks.pace import pace_cases
from benchmarks.trials import Case, Trials
from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.families import generate

SOLVERS = ("fpt", "fpt-degree", "ilp")
SECONDS = 2


def _generated(name: str, keys: Mapping[str, int], seeds: int) -> list[Case]:
    graphs = (generate(name, keys, seed).graph for seed in range(seeds))
    return [
        Case(f"{name} {keys} {seed}", graph.instance(), keys.get("k")) for seed, graph in enumerate(graphs)
    ]


def _row(trials: Trials, title: str, cases: Sequence[Case]) -> list[str]:
    cells = [title, str(len(cases))]
    for results in trials.run(cases, SOLVERS).values():
        times = [result.seconds or 0 for result in results if trials.proved(result)]
        cells.append(f"{len(times)} ({max(times):.2f} s)" if times else "0")
    return cells


def compare(trials: Trials) -> None:
    trials = replace(trials, seconds=SECONDS)
    groups = {
        "planted n=200 k=50": _generated("planted", {"n": 200, "k": 50}, 5),
        "the same with decoys": _generated("planted", {"n": 200, "k": 50, "decoys": True}, 5),
        **{f"cubic, n = {n}": _generated("regular", {"n": n, "degree": 3}, 5) for n in (20, 30, 40, 60, 80)},
        "PACE 2016": pace_cases(trials, "d1", 1),
    }
    rows = [_row(trials, title, cases) for title, cases in groups.items()]
    print(f"Optima proved within {SECONDS} s each, and the slowest proof:")
    print(markdown_table(["Graphs", "Count", *SOLVERS], rows, [False, *[True] * 4]))
