"""A caption has up to three sentences: what is drawn, what to see in it, and what to beware of."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ftfvs.analysis.figures.plot_data import PlotData
from ftfvs.notation import counted

MOST_NAMED = 3


def compose(subject: str, finding: str, *caveats: str) -> str:
    """Any part but the first may be empty. None has a full stop, or starts with a name."""
    sentences = filter(None, [subject, finding, "; ".join(filter(None, caveats))])
    return " ".join(f"{each[0].upper()}{each[1:]}." for each in sentences)


def join_names(names: Sequence[str], most: int = MOST_NAMED) -> str:
    """Such as `a, b and c`, or `a, b and 7 more`."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def timeouts_text(data: PlotData, cases: pd.DataFrame, treatment: str) -> str:
    """Such as `3 of these 40 runs timed out and 1 failed (crosses)`. As in the report, each repeat counts."""
    runs = data.runs_of(cases)
    timeouts = int((runs.status == "timeout").sum())
    failed = int((~runs.finished).sum()) - timeouts
    if not timeouts + failed:
        return ""
    outcome = "timed out" + f" and {failed:,} failed" * bool(failed) if timeouts else "failed"
    return f"{timeouts or failed:,} of the {counted(len(runs), 'run')} here {outcome} ({treatment})"


def start_up_text(data: PlotData, solvers: Iterable[str]) -> str:
    """Only where commands meet solvers that are timed as bare calls."""
    solvers = list(solvers)
    commands = [solver for solver in solvers if data.is_command(solver)]
    if len(commands) in (0, len(solvers)):
        return ""
    names = join_names(list(dict.fromkeys(data.entries[solver] for solver in commands)))
    return f"only the times of {names} include a command's start-up and its reading of the graph"


def missing_solvers_text(cases: pd.DataFrame, shown: pd.DataFrame) -> str:
    drawn = set(shown.solver)
    missing = [solver for solver in cases.solver.unique() if solver not in drawn]
    return f"left out for lack of comparable runs: {join_names(missing)}" if missing else ""


def left_out_text(count: int, reason: str) -> str:
    """The reason follows the noun, as in `with no cycle`."""
    return f"{counted(count, 'instance')} {reason} {'is' if count == 1 else 'are'} left out" if count else ""
