"""The ratio of `approx` on the family `tight`. It involves no timing, so every machine prints the same."""

from ftfvs.analysis.tables.markdown import markdown_table
from ftfvs.control import Control
from ftfvs.families import generate
from ftfvs.solvers import load_solver
from ftfvs.verify import offending_cycle

OPTIMA = (23, 100, 1_000, 10_000, 100_000)
SEEDS = range(3)


def row(k: int) -> list[str]:
    """Of the seed on which `approx` does best."""
    results = []
    for seed in SEEDS:
        instance = generate("tight", {"k": k}, seed).graph.instance()
        result = load_solver("approx")(instance, Control())
        if offending_cycle(instance, result.solution or ()) is not None:
            raise SystemExit(f"approx is wrong on tight k={k}, seed {seed}")
        results.append(result)
    best = min(results, key=lambda result: len(result.solution or ()))
    counts = (k, instance.n, best.details["feedback_size"], best.details["multicut_size"])
    return [*(f"{count:,}" for count in counts), f"{len(best.solution or ()) / k:.3f}"]


def compare() -> None:
    headings = ["Optimum k", "Vertices", "Feedback set", "Multicut", "Ratio"]
    print(markdown_table(headings, map(row, OPTIMA), [True] * len(headings)))
