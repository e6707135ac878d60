"""Which of the stages after the runs are up to date.

A stage leaves a marker with a digest of what went in and a list of what came out. Snakemake sees
neither our modules nor the files that a config names, so the markers tell it what else to redo.
"""

import json
from contextlib import suppress
from dataclasses import dataclass

from ftfvs.harness.result_folder import ResultFolder
from ftfvs.records import MANIFEST_FILE, RECORDS_FILE, write_atomically

_OUTPUTS = {
    "collect": (MANIFEST_FILE, RECORDS_FILE, "certificates/*.json.gz", "logs/failures.log"),
    "judge": ("tables/*",),
    "plot": ("figures/*",),
    "report": ("report.html", "document.tex", "work/stages/*.txt"),
}
_FOLLOWERS = {"collect": ("judge", "plot", "report"), "judge": ("report",), "plot": ("report",), "report": ()}
STAGES = tuple(_OUTPUTS)


@dataclass(frozen=True)
class StageMarkers:
    layout: ResultFolder
    records_key: str  # digest of all that decides the records, apart from the runs themselves
    analysis_key: str  # the same for what is made from the records

    def is_current(self, stage: str) -> bool:
        files = self.files_of(stage)
        return files is not None and all((self.layout.root / name).exists() for name in files)

    def files_of(self, stage: str) -> list[str] | None:
        """What the stage wrote, or None if it has not been done for these inputs."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            marker = json.loads((self.layout.stages / f"{stage}.json").read_bytes())
            if marker["key"] == self._key(stage):
                return list(marker["files"])
        return None

    def out_of_date(self) -> set[str]:
        """With the stages that read their output."""
        stale = [stage for stage in STAGES if not self.is_current(stage)]
        return {*stale, *(follower for stage in stale for follower in _FOLLOWERS[stage])}

    def remove(self, stage: str) -> None:
        """A stage is to be done again, and so is whatever reads its output."""
        for stale in (stage, *_FOLLOWERS[stage]):
            (self.layout.stages / f"{stale}.json").unlink(missing_ok=True)

    def write(self, stage: str) -> None:
        root = self.layout.root
        files = [str(path.relative_to(root)) for pattern in _OUTPUTS[stage] for path in root.glob(pattern)]
        marker = {"key": self._key(stage), "files": sorted(files)}
        write_atomically(self.layout.stages / f"{stage}.json", json.dumps(marker).encode())

    def _key(self, stage: str) -> str:
        return self.records_key if stage == "collect" else self.analysis_key
