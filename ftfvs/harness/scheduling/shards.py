"""How a solver's runs are split into jobs, and what a job may need.

A job costs a second or so to start, so it makes many runs. Shard i of k owns every k-th run.
"""

import math
from collections.abc import Sequence

from ftfvs.api.supervise import GRACE_SECONDS
from ftfvs.harness.scheduling.plan import Plan, Run

START_SECONDS = 600  # to import and compile, on a slow shared disk
LONGEST_JOB_SECONDS = 8 * 3600  # in the worst case, unless one run may take longer
OWN_MEMORY_MB = 1024  # the interpreters, the plan, and SPARE_MEMORY_MB
SPARE_MEMORY_MB = 256  # to take over a larger instance from a slower shard
EDGE_MB, EDGE_SECONDS = 4e-4, 1e-5  # to load an instance, hand it over and check the answer


def shard_count(plan: Plan, solver: str, width: int) -> int:
    """`width` is how many jobs can run at once."""
    runs = plan.pending[solver]
    return min(len(runs), max(width, math.ceil(worst_seconds(plan, runs) / LONGEST_JOB_SECONDS)))


def worst_seconds(plan: Plan, runs: Sequence[Run]) -> float:
    """If every run met its limit, with a margin for ending and checking it."""
    margins = sum(GRACE_SECONDS + 1 + EDGE_SECONDS * plan.specs[run.instance].edges for run in runs)
    return sum(plan.limits(run).seconds for run in runs) + margins


def own_runs(plan: Plan, solver: str, shard: int, shards: int) -> Sequence[Run]:
    return plan.pending[solver][shard::shards]


def job_minutes(plan: Plan, solver: str, shard: int, shards: int) -> int:
    return math.ceil((START_SECONDS + worst_seconds(plan, own_runs(plan, solver, shard, shards))) / 60)


def job_memory_mb(plan: Plan, solver: str, shard: int, shards: int) -> int:
    return OWN_MEMORY_MB + math.ceil(run_memory_mb(plan, own_runs(plan, solver, shard, shards)))


def run_memory_mb(plan: Plan, runs: Sequence[Run]) -> float:
    return max(plan.limits(run).memory_mb + EDGE_MB * plan.specs[run.instance].edges for run in runs)
