"""What the user hears before any run: how much is left to do, and whether the memory will hold it."""

from datetime import timedelta

from ftfvs.harness.machine import usable_memory_mb
from ftfvs.harness.scheduling.plan import Plan
from ftfvs.harness.scheduling.shards import runs_left
from ftfvs.harness.sources.fetching import missing_sources
from ftfvs.notation import counted


def describe_work(plan: Plan, cores: int) -> str:
    runs = [run for runs in plan.pending.values() for run in runs]
    limits = [plan.limits(run).seconds for run in [*runs, *runs_left(plan, "certify")]]
    # No schedule that keeps every core busy ends later than this.
    elapsed = sum(limits) / cores + max(limits, default=0) * (1 - 1 / cores)
    # An instance that is built again may come out the same, and keep its runs.
    at_most = "at most " if plan.unbuilt and plan.layout.starts.exists() else ""
    total = f"{plan.run_count} runs on {len(plan.specs)} instances"
    width = max(map(len, plan.pending))
    return "\n".join(
        [
            f"{plan.config.name}: {total}, {at_most}{len(runs)} to do",
            *(f"  {solver:{width}}  {len(runs)}" for solver, runs in plan.pending.items()),
            *([f"  and {counted(len(plan.uncertified), 'certificate')}"] if plan.uncertified else []),
            f"Worst case, if every run meets its time limit: {_duration(sum(limits))} of solver time,"
            f" {_duration(elapsed)} on {counted(cores, 'core')}",
            *describe_skipped_steps(plan),
        ]
    )


def describe_skipped_steps(plan: Plan) -> list[str]:
    """A dry run neither fetches nor builds, so there is work that it cannot count."""
    built = [name for name, entry in plan.config.solvers.items() if entry.build]
    return [
        *(
            f"A dry run fetches nothing, so the instances from {source} are not counted"
            for source in missing_sources(plan.config)
        ),
        *([f"A dry run builds nothing; a new build of {', '.join(built)} adds runs"] if built else []),
    ]


def memory_warning(plan: Plan, cores: int) -> str | None:
    limits = sorted(plan.limits(run).memory_mb for runs in plan.pending.values() for run in runs)[-cores:]
    if sum(limits) <= usable_memory_mb():
        return None
    remedy = "`memory_mb` or --cores" if len(limits) > 1 else "`memory_mb`"
    return (
        f"ftfvs: warning: {counted(len(limits), 'run')} at once may take {sum(limits):,.0f} MB, but there "
        f"are only {usable_memory_mb():,.0f} MB of memory; lower {remedy}"
    )


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s ({timedelta(seconds=round(seconds))})"
