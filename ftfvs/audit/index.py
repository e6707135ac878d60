"""The two tables of an export: which file holds which instance, and which solution."""

import csv
import io
import os
from collections.abc import Iterator
from pathlib import Path

from ftfvs.analysis.tables.spreadsheet import csv_text
from ftfvs.audit import plain_files
from ftfvs.audit.findings import Findings
from ftfvs.errors import InputError
from ftfvs.formats.text import read_text
from ftfvs.records import Experiment, write_atomically

_INSTANCE_FIELDS = ("instance", "family", "faults", "vertices", "edges", "key", "certified_bound")
_INSTANCE_FILES = {
    "graph": plain_files.GRAPH,
    "weights": plain_files.WEIGHTS,
    "certificate": plain_files.CERTIFICATE,
}
_RUN_FIELDS = ("instance", "solver", "repeat", "status", "weight", "lower_bound", "seconds")


def write_indexes(export: Path, experiment: Experiment) -> None:
    for name, text in _indexes(export, experiment):
        write_atomically(export / name, text.encode())


def check_indexes(export: Path, experiment: Experiment, findings: Findings) -> None:
    for name, text in _indexes(export, experiment):
        try:
            if _cells(read_text(plain_files.regular_file(export / name))) != _cells(text):
                raise InputError(
                    "it does not list the stored records and the files that are there", export / name
                )
        except (InputError, csv.Error) as error:
            findings.refute("the export", str(error))


def _indexes(export: Path, experiment: Experiment) -> Iterator[tuple[str, str]]:
    def present(path: Path) -> str | None:
        return path.as_posix() if os.path.isfile(export / path) else None

    instances = [
        [getattr(record, key) for key in _INSTANCE_FIELDS]
        + [present(plain_files.instance_folder(record.instance) / name) for name in _INSTANCE_FILES.values()]
        for record in experiment.instances
    ]
    runs = [
        [getattr(run, key) for key in _RUN_FIELDS] + [present(plain_files.solution_file(run))]
        for run in experiment.runs
    ]
    for name, columns, rows in [
        ("index.csv", [*_INSTANCE_FIELDS, *_INSTANCE_FILES], instances),
        ("solutions.csv", [*_RUN_FIELDS, "solution"], runs),
    ]:
        yield name, csv_text(columns, rows).encode(errors="backslashreplace").decode()


def _cells(text: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text.replace("\ufeff", ""))))
