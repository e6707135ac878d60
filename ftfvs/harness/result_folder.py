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
        return self.work / "plan.json"

    @property
    def starts(self) -> Path:
        """A folder for the latest start, in which its jobs tell each other what they do."""
        return self.work / "starts"

    @property
    def stages(self) -> Path:
        return self.work / "stages"

    @property
    def conclusion(self) -> Path:
        """The text that is printed at the end."""
        return self.stages / "conclusion.txt"

    @property
    def exit_status(self) -> Path:
        return self.stages / "exit-status.txt"

    def source(self, key: str) -> Path:
        """The output of a fetch. The files themselves lie in the user's cache."""
        return self.work / "sources" / f"{key}.txt"

    def shards(self, rule: str) -> Path:
        """The outputs of a rule's jobs. Each lists what its job has added to the cache."""
        return self.work / "shards" / rule

    def instance(self, instance_key: str) -> Path:
        return self.work / "instances" / instance_key

    def runs(self, solver_key: str) -> Path:
        return self.work / "runs" / solver_key

    def certificate(self, key: str) -> Path:
        return self.work / "certificates" / f"{key}.json.gz"

    def certified_bound(self, key: str) -> Path:
        """It is written after its certificate, and stands for both."""
        return self.work / "certificates" / f"{key}.bound.json"

    def survey(self, key: str) -> Path:
        return self.work / "files" / f"{key}.json"
