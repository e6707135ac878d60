"""What a dry run says."""

from datetime import timedelta

from ftfvs.harness.scheduling.plan import Plan


def forecast(plan: Plan, cores: int) -> str:
    limits = [plan.limits(run).seconds for runs in plan.pending.values() for run in runs]
    # No schedule that keeps every core busy ends later than this.
    elapsed = sum(limits) / cores + max(limits, default=0) * (1 - 1 / cores)
    # An instance that is built again may come out the same, and keep its runs.
    at_most = "at most " if plan.unbuilt and plan.layout.plan.exists() else ""
    total = f"{plan.run_count} runs on {len(plan.specs)} instances"
    width = max(map(len, plan.pending))
    return "\n".join(
        [
            f"{plan.config.name}: {total}, {at_most}{len(limits)} to do",
            *(f"  {solver:{width}}  {len(runs)}" for solver, runs in plan.pending.items()),
            f"Worst case, if every run meets its time limit: {_duration(sum(limits))} of solver time,"
            f" {_duration(elapsed)} on {cores} core{'s' * (cores > 1)}",
        ]
    )


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s ({timedelta(seconds=round(seconds))})"
