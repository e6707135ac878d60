"""How a rule's work is split into jobs, and what a job may need.

A job costs a second or so to start, so it makes many runs. Shard i of k owns every k-th run.
"""

import math
from collections.abc import Sequence

from ftfvs.control import GRACE_SECONDS
from ftfvs.harness.scheduling.plan import Plan, Run, solver_rules

START_SECONDS = 600  # to import and compile, on a slow shared disk
LONGEST_JOB_SECONDS = 8 * 3600  # in the worst case, unless one run may take longer
OWN_MEMORY_MB = 1024  # the interpreters, the plan, and SPARE_MEMORY_MB
SPARE_MEMORY_MB = 256  # to take over a larger instance from a slower shard
EDGE_MB, EDGE_SECONDS = 4e-4, 1e-5  # to load an instance, hand it over and check the answer


def runs_left(plan: Plan, rule: str) -> Sequence[Run]:
    """A search for a certificate has the limits of a run, and counts as one."""
    if rule == "certify":
        return [Run(instance, 0) for instance in plan.uncertified]
    return next(plan.pending[solver] for solver, name in solver_rules(plan.config).items() if name == rule)


def shard_count(plan: Plan, rule: str, width: int) -> int:
    """`width` is how many jobs can run at once. A rule with no work left keeps its last jobs."""
    if rule not in plan.rules_with_work():
        outputs = plan.layout.shards(rule).glob("*-of-*.json")
        return max((int(path.stem.rpartition("-")[2]) for path in outputs), default=1)
    if rule == "generate":
        return min(len(plan.unbuilt), width)
    runs = runs_left(plan, rule)
    return min(len(runs), max(width, math.ceil(worst_seconds(plan, runs) / LONGEST_JOB_SECONDS)))


def own_runs(plan: Plan, rule: str, shard: int, shards: int) -> Sequence[Run]:
    return runs_left(plan, rule)[shard::shards]


def worst_seconds(plan: Plan, runs: Sequence[Run]) -> float:
    """If every run met its limit, with a margin for ending and checking it."""
    margins = sum(GRACE_SECONDS + 1 + EDGE_SECONDS * plan.specs[run.instance].edges for run in runs)
    return sum(plan.limits(run).seconds for run in runs) + margins


def job_minutes(plan: Plan, runs: Sequence[Run]) -> int:
    return math.ceil((START_SECONDS + worst_seconds(plan, runs)) / 60)


def job_memory_mb(plan: Plan, runs: Sequence[Run]) -> int:
    return OWN_MEMORY_MB + math.ceil(run_memory_mb(plan, runs))


def run_memory_mb(plan: Plan, runs: Sequence[Run]) -> float:
    sizes = (plan.limits(run).memory_mb + EDGE_MB * plan.specs[run.instance].edges for run in runs)
    return max(sizes, default=0)
