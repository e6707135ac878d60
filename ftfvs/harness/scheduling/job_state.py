"""What the jobs of one start share, through files alone: the plan, who has which run, and progress."""

import os
import pickle
import shutil
from contextlib import suppress
from pathlib import Path

from ftfvs.harness.result_folder import ResultFolder
from ftfvs.harness.scheduling.plan import Plan, Run
from ftfvs.records import write_atomically


def publish(plan: Plan) -> None:
    """Clear what an earlier start left, however it ended. The caller holds the folder's lock."""
    root = plan.layout.root
    snakemake = [root / ".snakemake" / name for name in ("locks", "incomplete", "metadata")]
    for leftover in [plan.layout.starts, plan.layout.job_logs, *snakemake]:
        shutil.rmtree(leftover, ignore_errors=True)
    for pattern in ("", "tables/", "figures/", "work/", "work/*/"):
        for partial in root.glob(f"{pattern}.*.partial"):
            partial.unlink(missing_ok=True)
    for stage in plan.stamps.paths:
        if plan.pending_count or not plan.stamps.is_current(stage):
            plan.stamps.withdraw(stage)
    (plan.board / "progress").mkdir(parents=True)
    for key in plan.solver_keys.values():
        (plan.board / "claims" / key).mkdir(parents=True)
    write_atomically(plan.layout.plan, pickle.dumps(plan))


def published(folder: Path) -> Plan:
    plan: Plan = pickle.loads(ResultFolder(folder).plan.read_bytes())
    return plan


class RunLocks:
    """A run belongs to the shard that creates its file first, which is atomic on NFS too."""

    def __init__(self, plan: Plan, solver: str, shard: int) -> None:
        self._folder = plan.board / "claims" / plan.solver_keys[solver]
        self._progress = plan.board / "progress" / f"{plan.solver_keys[solver]}-{shard}"
        self._mark = str(shard).encode()
        self._is_retry = self._progress.exists()
        self._progress.touch()

    def taken(self) -> set[Run]:
        """Leaves nothing out on a retry, when this shard's own claims may be unfinished."""
        names = [] if self._is_retry else os.listdir(self._folder)
        return {Run(*map(int, name.split("-"))) for name in names}

    def take(self, run: Run) -> bool:
        path = self._folder / f"{run.instance}-{run.repeat}"
        try:
            with open(path, "xb") as claim:
                claim.write(self._mark)
        except FileExistsError:
            return self._is_retry and path.read_bytes() == self._mark
        return True

    def count_one_done(self) -> None:
        with open(self._progress, "ab") as tally:
            tally.write(b".")


def runs_done(plan: Plan) -> int:
    return sum(tally.stat().st_size for tally in (plan.board / "progress").iterdir())


def post_error(plan: Plan, message: str) -> None:
    with suppress(OSError):
        write_atomically(plan.board / "error", message.encode(errors="backslashreplace"))


def posted_error(plan: Plan) -> str | None:
    path = plan.board / "error"
    return path.read_text(encoding="utf-8") if path.exists() else None
