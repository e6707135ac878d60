"""`ftfvs solve --solver approx` on large files, against networkx merely reading them."""

import json
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import networkx as nx

from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.families import generate, make_weights
from ftfvs.formats import write_graph

REPEATS = 3
# Each at a tenth of its size, and in full.
GRAPHS: list[tuple[str, list[dict[str, Any]]]] = [
    ("gnm", [{"n": 40_000, "m": 100_000}, {"n": 400_000, "m": 1_000_000}]),
    ("wheel", [{"n": 10_001}, {"n": 100_001}]),
    ("cycle", [{"n": 100_000}, {"n": 1_000_000}]),
]
# A small process of its own starts the command, since a child's peak counts its parent's size at the fork.
_WITH_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    " print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _solve(arguments: list[str]) -> tuple[float, float, float]:
    """Seconds for the whole command, seconds in the solver, and peak megabytes."""
    command = [sys.executable, "-m", "ftfvs", "solve", "--solver", "approx", "--json", *arguments]
    started = perf_counter()
    output = subprocess.check_output([sys.executable, "-c", _WITH_PEAK, *command], text=True)
    seconds = perf_counter() - started
    answer, peak_kb = output.rstrip().rsplit("\n", 1)
    return seconds, json.loads(answer)["seconds"], int(peak_kb) / 1024


def _rows(name: str, sizes: list[dict[str, Any]], folder: Path) -> Iterator[list[str]]:
    path, weights = folder / "graph.txt", folder / "weights.txt"
    measured: dict[str, list[tuple[float, float, float]]] = {"unit": [], "uniform": []}
    for parameters in sizes:
        graph = generate(name, parameters).graph
        write_graph(graph, path)
        pairs = zip(graph.labels, make_weights("uniform", graph).tolist(), strict=True)
        weights.write_text("".join(f"{label} {weight}\n" for label, weight in pairs))
        for scheme, options in (("unit", []), ("uniform", ["--weights", str(weights)])):
            measured[scheme].append(min(_solve([str(path), *options]) for _ in range(REPEATS)))
    reading = min(timeit.repeat(partial(nx.read_edgelist, path), "gc.enable()", number=1, repeat=REPEATS))
    for scheme, (tenth, (seconds, solving, peak)) in measured.items():
        ratios = (seconds, seconds / reading, seconds / tenth[0], solving, solving / tenth[1])
        yield [name, f"{len(graph.edges):,}", scheme, *(f"{value:.2f}" for value in ratios), f"{peak:.0f}"]


def compare() -> None:
    headings = ["Graph", "Edges", "Weights", "Command, s", "Over networkx", "Over a tenth"]
    headings += ["Solver, s", "Over a tenth", "Peak MB"]
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for name, sizes in GRAPHS for row in _rows(name, sizes, Path(folder))]
    print(markdown_table(headings, rows, [False, True, False, *[True] * 6]))
