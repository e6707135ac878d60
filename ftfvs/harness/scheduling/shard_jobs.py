"""The jobs that fill the cache with instances, runs and certificates. Each returns the keys that it added."""

import json
import math
import signal
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from time import monotonic, sleep

from ftfvs.api.certify import find_certificate, write_certificate
from ftfvs.certificate import certified_bound
from ftfvs.harness.cache.instance_store import read_instance, stored_instance, write_instance
from ftfvs.harness.cache.run_store import RunLog
from ftfvs.harness.execution.runner import Runner
from ftfvs.harness.instances.building import build_instances, graph_identity
from ftfvs.harness.scheduling.job_state import RunLocks
from ftfvs.harness.scheduling.plan import Plan, Run
from ftfvs.harness.scheduling.shards import SPARE_MEMORY_MB, run_memory_mb, worst_seconds
from ftfvs.records import write_atomically
from ftfvs.verify import too_short_cycle

_STOP_SIGNALS = (signal.SIGHUP, signal.SIGINT, signal.SIGKILL, signal.SIGTERM)
_KILLED = [code for number in _STOP_SIGNALS for code in (-number, 128 + number)]


def generate_shard(plan: Plan, shard: int, shards: int) -> list[str]:
    graphs = [list(group) for _, group in groupby(plan.unbuilt, lambda i: graph_identity(plan.specs[i]))]
    own = [instance for graph in graphs[shard::shards] for instance in graph]
    for instance, built in zip(own, build_instances(plan.specs[i] for i in own), strict=True):
        write_instance(plan.instance_file(instance), built)
    return [plan.instance_keys[instance] for instance in own]


def solve_shard(plan: Plan, solver: str, shard: int, shards: int) -> list[str]:
    """Make the runs of its own shard, then those that other shards have not reached."""
    done, locks, made = plan.kept_runs(solver), RunLocks(plan, solver, shard), []
    log = RunLog(plan.layout.runs(plan.solver_keys[solver]), plan.start, plan.verifier)
    with Runner(plan.config.solvers[solver]) as runner:
        for run in filter(locks.take, _candidates(plan, solver, shard, shards, locks)):
            key = plan.run_key(run, _content(plan, run.instance))
            if key not in done:
                built, seed = (
                    read_instance(plan.instance_file(run.instance)),
                    plan.config.run_seed(run.repeat),
                )
                record = runner.run(built, plan.limits(run), seed, run.repeat)
                if record.status == "error" and record.details.get("exit_code") in _KILLED:
                    sleep(1)  # if everything is being killed, so is this job, before it blames the solver
                log.append(key, record)
                made.append(key)
            locks.count_one_done()
    return made


def certify_shard(plan: Plan, shard: int, shards: int) -> list[str]:
    """A search ends early where its bound meets the lightest solution that a run has found."""
    runs, made = {solver: plan.kept_runs(solver) for solver in plan.solver_keys}, []
    for instance in plan.uncertified[shard::shards]:
        content, family = _content(plan, instance), plan.specs[instance].family
        if plan.is_certified(instance, content):
            continue
        built, key = read_instance(plan.instance_file(instance)), plan.certificate_key(instance, content)
        bound = None
        if too_short_cycle(built.instance) is None:  # an instance with no solution has no bound
            run_keys = [plan.run_key(Run(instance, repeat), content) for repeat in range(plan.config.repeats)]
            weights = [done[k].record.weight for done in runs.values() for k in run_keys if k in done]
            lightest = min((weight for weight in weights if weight is not None), default=None)
            certificate = find_certificate(built.instance, built.labels, family.limits.seconds, lightest)
            bound = round_down(certified_bound(built.instance, built.labels, certificate))
            plan.layout.certificate(key).parent.mkdir(exist_ok=True)
            write_certificate(plan.layout.certificate(key), certificate)
        write_atomically(plan.layout.certified_bound(key), json.dumps(bound).encode())
        made.append(key)
    return made


def round_down(exact: Fraction) -> float:
    nearest = float(exact)
    return nearest if nearest <= exact else math.nextafter(nearest, -math.inf)


def _content(plan: Plan, instance: int) -> str:
    path = plan.instance_file(instance)
    stored = stored_instance(path)
    if stored is None:
        raise FileNotFoundError(f"the instance {plan.specs[instance].name} is gone from {path}")
    return stored.content


def _candidates(plan: Plan, solver: str, shard: int, shards: int, locks: RunLocks) -> Iterator[Run]:
    """It helps others only within the time and memory that a cluster has granted for its own shard."""
    own = plan.pending[solver][shard::shards]
    deadline, memory_mb = monotonic() + worst_seconds(plan, own), run_memory_mb(plan, own)
    yield from own
    taken = locks.taken().union(own)
    for run in reversed(plan.pending[solver]):
        fits = run_memory_mb(plan, [run]) <= memory_mb + SPARE_MEMORY_MB
        if run not in taken and fits and monotonic() + plan.limits(run).seconds <= deadline:
            yield run
