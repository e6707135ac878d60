"""What each rule of the workflow runs: `PARENT STAGE [ARGUMENTS]`, in the result folder."""

import os
import sys
from importlib import import_module
from itertools import groupby
from pathlib import Path

from ftfvs.api.supervise import die_with_parent
from ftfvs.errors import InputError
from ftfvs.harness.cache.instance_store import write_instance
from ftfvs.harness.instances.building import build_instances, graph_identity
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling.collect import collect
from ftfvs.harness.scheduling.job_state import post_error, published
from ftfvs.harness.scheduling.plan import Plan
from ftfvs.harness.scheduling.solve_shard import solve_shard

RESUMES = "finished runs are kept, and the same command goes on"
# By name, so that a solver's job loads neither pandas nor matplotlib.
_ANALYSES = {
    "judge": ("ftfvs.analysis.stages", "write_tables"),
    "plot": ("ftfvs.analysis.figures", "draw_figures"),
    "report": ("ftfvs.analysis.stages", "write_report"),
}


def generate_shard(plan: Plan, shard: int, shards: int) -> None:
    graphs = [list(group) for _, group in groupby(plan.unbuilt, lambda i: graph_identity(plan.specs[i]))]
    own = [instance for graph in graphs[shard::shards] for instance in graph]
    for instance, built in zip(own, build_instances(plan.specs[i] for i in own), strict=True):
        write_instance(plan.instance_file(instance), built)


def finish_stage(plan: Plan, stage: str) -> None:
    plan.stamps.withdraw(stage)
    if stage == "collect":
        collect(plan)
    else:
        module, function = _ANALYSES[stage]
        getattr(import_module(module), function)(plan.folder)
    plan.stamps.issue(stage)


def conclude(plan: Plan) -> int:
    conclusion = import_module("ftfvs.analysis.stages").conclude(plan.folder)
    print(conclusion.text)
    return int(conclusion.failed)


def main(parent: str, stage: str, *numbers: str) -> int:
    die_with_parent(int(parent))
    plan = published(Path.cwd())
    os.chdir(plan.origin)
    try:
        if stage == "generate":
            generate_shard(plan, *map(int, numbers))
        elif stage == "solve":
            solver, shard, shards = map(int, numbers)
            solve_shard(plan, list(plan.config.solvers)[solver], shard, shards)
        elif stage == "conclude":
            return conclude(plan)
        else:
            finish_stage(plan, stage)
    except (InputError, OSError) as error:
        print(f"ftfvs: {error}", file=sys.stderr)
        post_error(plan, str(error) if isinstance(error, InputError) else f"{error}; {RESUMES}")
        return 2
    except Exception as error:
        logs = ResultFolder(plan.folder).job_logs
        post_error(plan, f"the {stage} stage failed with {error!r}; the traceback is in {logs}")
        raise
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
