"""The names in the table of runs. A config's claims and plots are checked against them before any run."""

from collections.abc import Iterable

# The fixed columns of runs.csv. One for each generator parameter, swept option and counter follows them.
CSV_COLUMNS = (
    *("family", "instance", "solver", "repeat", "faults", "vertices", "edges", "status", "weight"),
    *("lower_bound", "optimum", "ratio", "seconds", "cpu_seconds", "peak_mb"),
    *("best_lower_bound", "ratio_upper_estimate", "weights", "time_limit"),
    *("known", "best_known", "gap", "ratio_low", "ratio_high", "optimum_proof"),
    *("seconds_to_best", "primal_integral"),
)
# Only the data frame has these.
FRAME_COLUMNS = (
    *("finished", "disputed", "refuted", "algorithm", "exact", "anytime", "weighted", "generator"),
    *("key", "graph_key", "parameters", "sweep", "facts", "solution", "progress", "counters", "details"),
    *("message", "warnings", "output"),
)
# Only the cases, in which repeats are aggregated, have these.
WORST_OF = ("ratio", "gap", "ratio_low", "ratio_high", "ratio_upper_estimate")
CASE_COLUMNS = ("repeats", "answers", "par2", *(f"worst_{name}" for name in WORST_OF))
# What a run measures, beside its counters.
MEASURES = (
    *("weight", "ratio", "gap", "lower_bound", "ratio_low", "ratio_high", "ratio_upper_estimate"),
    *("seconds", "cpu_seconds", "peak_mb", "seconds_to_best", "primal_integral"),
)


def variable_columns(
    parameters: Iterable[str], options: Iterable[str], counters: Iterable[str]
) -> dict[tuple[str, str], str]:
    """The column of each ("parameter" | "option" | "counter", name).

    It is the name itself, unless a fixed column or an earlier kind has that: then it is `counter_NAME`.
    """
    taken, columns = {*CSV_COLUMNS, *FRAME_COLUMNS, *CASE_COLUMNS}, {}
    for kind, names in ("parameter", parameters), ("option", options), ("counter", counters):
        for name in sorted(set(names)):
            column = name
            while column in taken:
                column = f"{kind}_{column}"
            taken.add(column)
            columns[kind, name] = column
    return columns
