"""The one way in which repeats become a case: a row for each instance and solver.

Each measure is aggregated on its own, so that noise in the times cannot change a weight.
"""

import pandas as pd

from ftfvs.analysis.evidence import FAILED
from ftfvs.names.columns import CSV_COLUMNS, FRAME_COLUMNS, WORST_OF

# A case has the last of these that any of its repeats has.
_STATUSES = ("optimal", "infeasible", "feasible", "unsupported", "timeout", "refuted", *reversed(FAILED))
_MEANS = ("weight", "ratio", "gap", "lower_bound", "ratio_low", "ratio_high", "ratio_upper_estimate")
_MEDIANS = ("seconds", "cpu_seconds", "peak_mb", "seconds_to_best", "primal_integral")
PENALTY = 2  # the 2 of PAR2


def censor(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs as they are timed: one that did not finish has its limit as `seconds`.

    A run whose `optimal` or `infeasible` is false has not finished, and gets the status `refuted`.
    """
    finished = runs.finished & ~runs.refuted
    return runs.assign(
        finished=finished,
        status=runs.status.mask(runs.refuted, "refuted"),
        seconds=runs.seconds.where(finished).fillna(runs.time_limit),
    )


def cases_table(runs: pd.DataFrame) -> pd.DataFrame:
    """From `runs_table` or some of its rows, with the same columns and a few more.

    - Weights, ratios and gaps are means over the repeats that have an answer, one at the limit included.
      `answers` of the `repeats` have one. `worst_ratio`, `worst_gap` and so on are the largest.
    - Times, memory and counters are medians. An unfinished repeat counts at its limit, and in `par2` twice.
    - `status` is that of the worst repeat, and `finished` says that every repeat finished.
    - Every other column, such as `solution` or `details`, is that of the first repeat.
    """
    runs = censor(runs).sort_values("repeat", kind="stable")
    case = runs.groupby(["instance", "solver"], sort=False).ngroup()
    repeats = runs.groupby(case)
    variables = runs.columns.difference([*CSV_COLUMNS, *FRAME_COLUMNS])
    counters = runs[variables].select_dtypes("number").columns
    rank = runs.status.map({status: place for place, status in enumerate(_STATUSES)})
    first = runs[~case.duplicated()]
    cases = first.reset_index(drop=True)
    means = repeats[list(_MEANS)]
    aggregates = [
        means.mean().clip(means.min(), means.max()),  # the mean of equal values must be that value
        repeats[[*_MEDIANS, *counters]].median(),
        repeats[list(WORST_OF)].max().add_prefix("worst_"),
        pd.DataFrame(
            {
                "status": rank.groupby(case).max().map(dict(enumerate(_STATUSES))),
                "finished": repeats.finished.all(),
                "repeats": repeats.size(),
                "answers": repeats.weight.count(),
                "par2": runs.seconds.where(runs.finished, PENALTY * runs.seconds).groupby(case).mean(),
            }
        ),
    ]
    aggregated = pd.concat(aggregates, axis="columns")
    cases = pd.concat([cases.drop(columns=aggregated.columns, errors="ignore"), aggregated], axis="columns")
    return cases.set_axis(first.index).sort_index().reset_index(drop=True)
