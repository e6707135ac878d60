"""One job's runs: its own shard, then what other shards have not reached."""

import signal
from collections.abc import Iterator
from time import monotonic, sleep

from ftfvs.harness.cache.instance_store import read_instance, stored_instance
from ftfvs.harness.cache.run_store import RunLog
from ftfvs.harness.execution.runner import Runner
from ftfvs.harness.scheduling.job_state import RunLocks
from ftfvs.harness.scheduling.plan import Plan, Run
from ftfvs.harness.scheduling.shards import SPARE_MEMORY_MB, own_runs, run_memory_mb, worst_seconds

_STOP_SIGNALS = (signal.SIGHUP, signal.SIGINT, signal.SIGKILL, signal.SIGTERM)
_KILLED = [code for number in _STOP_SIGNALS for code in (-number, 128 + number)]


def solve_shard(plan: Plan, solver: str, shard: int, shards: int) -> None:
    done, log = plan.kept_runs(solver), RunLog(plan.layout.runs(plan.solver_keys[solver]))
    claims = RunLocks(plan, solver, shard)
    with Runner(plan.config.solvers[solver]) as runner:
        for run in filter(claims.take, _candidates(plan, solver, shard, shards, claims)):
            path = plan.instance_file(run.instance)
            stored = stored_instance(path)
            if stored is None:
                raise FileNotFoundError(f"the instance {plan.specs[run.instance].name} is gone from {path}")
            key = plan.run_key(run, stored.content)
            if key not in done:
                seed = plan.config.run_seed(run.repeat)
                record = runner.run(read_instance(path), plan.limits(run), seed, run.repeat)
                if record.status == "error" and record.details.get("exit_code") in _KILLED:
                    sleep(1)  # if everything is being killed, so is this job, before it blames the solver
                log.append(key, record)
            claims.count_one_done()


def _candidates(plan: Plan, solver: str, shard: int, shards: int, claims: RunLocks) -> Iterator[Run]:
    """It helps others only within the time and memory that a cluster has granted for its own shard."""
    own = own_runs(plan, solver, shard, shards)
    deadline, memory_mb = monotonic() + worst_seconds(plan, own), run_memory_mb(plan, own)
    yield from own
    taken = claims.taken().union(own)
    for run in reversed(plan.pending[solver]):
        fits = run_memory_mb(plan, [run]) <= memory_mb + SPARE_MEMORY_MB
        if run not in taken and fits and monotonic() + plan.limits(run).seconds <= deadline:
            yield run
