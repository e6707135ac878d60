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
from ftfvs.instance import LabelledGraph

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


def graph_in(path: Path, position: int, family: FamilyEntry) -> LabelledGraph:
    return _graphs(path, family)[position].graph


def _graphs(path: Path, family: FamilyEntry) -> Sequence[formats.GraphFromFile]:
    status = path.stat()
    return _latest(path, family.format, family.simplify, status.st_ctime_ns, status.st_size)


@lru_cache(maxsize=1)
def _latest(
    path: Path, format: str | None, simplify: bool, *_version: int
) -> Sequence[formats.GraphFromFile]:
    """A file of many graphs is read once, not once for each."""
    return formats.read_graphs(path, format, simplify)
