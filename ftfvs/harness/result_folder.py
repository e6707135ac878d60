"""Where things lie in a result folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class ResultFolder:
    root: Path

    @property
    def logs(self) -> Path:
        return self.root / "logs"

    @property
    def job_logs(self) -> Path:
        return self.logs / "jobs"

    @property
    def work(self) -> Path:
        """What lets an experiment resume. Nothing else needs it."""
        return self.root / "work"

    @property
    def plan(self) -> Path:
        return self.work / "plan.pickle"

    @property
    def starts(self) -> Path:
        """A folder for the latest start, in which its jobs tell each other what they do."""
        return self.work / "starts"

    @property
    def stamps(self) -> Path:
        return self.work / "stamps"

    def instance(self, recipe: str) -> Path:
        return self.work / "instances" / recipe

    def runs(self, solver_key: str) -> Path:
        return self.work / "runs" / solver_key

    def survey(self, key: str) -> Path:
        return self.work / "files" / f"{key}.json"
