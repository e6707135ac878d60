"""A family's graph files: how many graphs each holds, and the graphs themselves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ftfvs import formats
from ftfvs.errors import InputError
from ftfvs.families import reduced_size
from ftfvs.families.spec import Size
from ftfvs.harness.config.settings import FamilyEntry

_MOST_NOTES = 10  # for one file


@dataclass(frozen=True)
class Survey:
    edges: Sequence[int]  # of each graph
    notes: Sequence[str]


def survey_file(path: Path, family: FamilyEntry) -> Survey:
    graphs = _graphs(path, family)
    for read in graphs if family.reduction else []:
        try:
            reduced_size(str(family.reduction), Size(len(read.graph.labels), len(read.graph.edges)))
        except InputError as error:
            raise InputError(error.cause, path) from None
    notes = list(dict.fromkeys(note for read in graphs for note in read.notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{path}: and {len(notes) - _MOST_NOTES} more notes like these"]
    return Survey([len(read.graph.edges) for read in graphs], notes)


def graph_in(path: Path, position: int, family: FamilyEntry) -> formats.GraphFromFile:
    return _graphs(path, family)[position]


def _graphs(path: Path, family: FamilyEntry) -> Sequence[formats.GraphFromFile]:
    status, columns = path.stat(), tuple(family.columns) if family.columns else None
    version = status.st_ctime_ns, status.st_size
    return _latest(path, family.format, family.simplify, columns, family.weight_attribute, version)


@lru_cache(maxsize=1)
def _latest(
    path: Path,
    format: str | None,
    simplify: bool,
    columns: tuple[str | int, ...] | None,
    weight_attribute: str | None,
    _version: tuple[int, int],
) -> Sequence[formats.GraphFromFile]:
    """A file of many graphs is read once, not once for each."""
    return formats.read_graphs(path, format, simplify, columns=columns, weight_attribute=weight_attribute)
