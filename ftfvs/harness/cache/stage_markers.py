"""Which of the stages after the runs are up to date.

A stage leaves a stamp, named by a digest of what went in, that lists what came out. Snakemake
sees neither the config's files nor our modules, but it does see a stamp go missing.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ftfvs.harness.digests import digest, file_digest, folder_digest
from ftfvs.harness.launch import PACKAGE
from ftfvs.harness.result_folder import ResultFolder
from ftfvs.records import MANIFEST_FILE, RECORDS_FILE, write_atomically

OUTPUTS = {
    "collect": (MANIFEST_FILE, RECORDS_FILE),
    "judge": ("tables/*",),
    "plot": ("figures/*",),
    "report": ("report.html",),
}
_FOLLOWERS = {"collect": ("judge", "plot", "report"), "judge": ("report",), "plot": ("report",), "report": ()}


@dataclass(frozen=True)
class StageMarkers:
    layout: ResultFolder
    paths: Mapping[str, Path]  # by stage

    @classmethod
    def of(cls, layout: ResultFolder, experiment: str) -> "StageMarkers":
        shared = [file_digest(path) for path in sorted(PACKAGE.glob("*.py"))]
        analysis = digest(experiment, folder_digest(PACKAGE / "analysis"), shared)
        keys = {stage: experiment if stage == "collect" else analysis for stage in OUTPUTS}
        return cls(layout, {stage: layout.stamps / f"{stage}-{key}" for stage, key in keys.items()})

    def is_current(self, stage: str) -> bool:
        with suppress(OSError, ValueError):
            return all(
                (self.layout.root / name).exists() for name in json.loads(self.paths[stage].read_bytes())
            )
        return False

    def all_current(self) -> bool:
        return all(map(self.is_current, self.paths))

    def withdraw(self, stage: str) -> None:
        """A stage is to be done again, and so is whatever reads its output."""
        for stale in (stage, *_FOLLOWERS[stage]):
            for stamp in self.layout.stamps.glob(f"{stale}-*"):
                stamp.unlink(missing_ok=True)

    def issue(self, stage: str) -> None:
        root = self.layout.root
        outputs = [str(path.relative_to(root)) for pattern in OUTPUTS[stage] for path in root.glob(pattern)]
        write_atomically(self.paths[stage], json.dumps(outputs).encode())
