"""`fpt` with and without pruning, on `planted` with 200 vertices and 10 s a run.

python -m benchmarks.fpt_pruning
"""

from statistics import median

from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.control import Control
from ftfvs.families import generate
from ftfvs.harness.machine import describe_machine
from ftfvs.solvers import fpt

OPTIMA = (4, 6, 8, 10, 20, 30)
SEEDS = range(3)
SECONDS = 10


def cells(k: int, prune: int) -> list[str]:
    nodes, seconds = [], []
    for seed in SEEDS:
        instance = generate("planted", {"n": 200, "k": k}, seed).graph.instance()
        control = Control(time_limit=SECONDS)
        result = fpt.solve(instance, control, prune=prune)
        seconds.append(control.elapsed())
        nodes.append(result.counters["nodes"])
        if result.status == "timeout":
            return ["-", f"over {SECONDS}"]
        if result.weight != k:
            raise SystemExit(f"fpt is wrong on planted k={k}, seed {seed}")
    return [f"{median(nodes):,}", f"{max(seconds):.3f}"]


if __name__ == "__main__":
    headings = ["k", "Median nodes", "Longest time (s)", "Nodes, unpruned", "Time, unpruned (s)"]
    rows = [[str(k), *cells(k, prune=1), *cells(k, prune=0)] for k in OPTIMA]
    print(markdown_table(headings, rows, [True] * len(headings)))
    print(f"{len(SEEDS)} seeds for each k, on one core of {describe_machine()['cpu']}.")
