"""How soon a run had good solutions."""

from ftfvs.records import RunRecord


def history(run: RunRecord) -> list[tuple[float, float]]:
    """The seconds and weight of each improvement. A run that reported none has one point, its answer."""
    if run.weight is None:
        return []
    points = [(seconds, weight) for seconds, weight in run.progress]
    if not points or run.weight < points[-1][1]:
        points.append((run.time_limit if run.seconds is None else run.seconds, run.weight))
    return points


def seconds_to_best(run: RunRecord) -> float | None:
    """When the run first had a solution as light as its answer."""
    points = history(run)
    return next((seconds for seconds, weight in points if weight <= points[-1][1]), None)


def primal_integral(run: RunRecord, best: float | None) -> float:
    """The integral of the primal gap from 0 to the time limit, in seconds. Less is better.

    The primal gap is 1 until the first solution, and then (weight - best) / weight. So a run without
    an answer gets its time limit. `best` is the best known weight of the instance.
    """
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, weight in history(run):
        now = min(max(seconds, since), run.time_limit)
        area, since = area + gap * (now - since), now
        gap = 1 - best / weight if best is not None and weight > best else 0.0
    return area + gap * (run.time_limit - since)
