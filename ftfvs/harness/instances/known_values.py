"""A family's `known` table: weights from the literature, matched to instances."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ftfvs.formats.numbers import NumberReader
from ftfvs.formats.registry import COMPRESSED
from ftfvs.formats.text import Source, read_source

_OTHER_NAMES = {"file": "instance", "d": "faults"}
_UNKNOWN = {"", "-", "\u2013", "\u2014", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown"}
_HEADER_LINES = 10  # a title may stand above the header
_LISTED_ROWS = 3


class Candidate(NamedTuple):
    """An instance that a row may speak of."""

    name: str
    family: str
    file: str | None
    faults: int


class _Row(NamedTuple):
    line: int
    name: str
    faults: int | None
    value: float


def read_known_values(path: Path, candidates: Sequence[Candidate]) -> tuple[dict[str, float], list[str]]:
    """The least value given for each instance, by its name, and notes for the user."""
    source = read_source(path)
    called: defaultdict[tuple[int, str], list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        for closeness, name in enumerate(_names(candidate)):
            called[closeness, name].append(candidate)
    ranks = sorted({closeness for closeness, _ in called})
    values: dict[str, float] = {}
    unmatched = []
    for row in _read_rows(source):
        names = (row.name, _unpacked(row.name))
        groups = (called.get((rank, name), []) for name in names for rank in ranks)
        fitting = ([one for one in group if row.faults in (None, one.faults)] for group in groups)
        meant = next(filter(None, fitting), [])
        for first, second in pairwise(meant):
            if first.family == second.family:
                cause = f"{row.name!r} could be {first.name} or {second.name}; give the instance's full name"
                hint = ", or add a column `faults`" if first.faults != second.faults else ""
                raise source.error(cause + hint, row.line)
        for one in meant:
            values[one.name] = min(row.value, values.get(one.name, math.inf))
        if not meant:
            unmatched.append(row)
    if unmatched:
        listed = ", ".join(repr(row.name) for row in unmatched[:_LISTED_ROWS])
        more = f" and {len(unmatched) - _LISTED_ROWS} more rows" if len(unmatched) > _LISTED_ROWS else ""
        source.note(
            f"no instance matches {listed}{more}; instances are named like {candidates[0].name!r}",
            unmatched[0].line,
        )
    elif not values:
        source.note("it gives no value")
    return values, source.notes


def _names(candidate: Candidate) -> list[str]:
    """What a row may call it, the most exact first."""
    graph = candidate.name if candidate.faults == 1 else candidate.name.rpartition("/d=")[0]
    short = graph.removeprefix(f"{candidate.family}/")
    names = [candidate.name, graph, short]
    if short == candidate.file:  # the file holds no other graph
        file = PurePosixPath(_unpacked(short))
        names += [str(file), file.name, file.stem]
    return names


def _unpacked(name: str) -> str:
    return name.rpartition(".")[0] if name.endswith(COMPRESSED) else name


def _read_rows(source: Source) -> Iterator[_Row]:
    header_line, separator, columns = _find_header(source)
    table = []
    for line, text in source.lines():
        cells = _split(text, separator) if line > header_line else []
        if not any(cells) or text.startswith("#"):
            continue
        if any(cells[len(columns) :]):
            raise source.error(f"the row has {len(cells)} cells, but the header has {len(columns)}", line)
        if len(cells) < len(columns) and line == source.last_line and not source.text.endswith("\n"):
            raise source.error("truncated: the last row is short and has no line end", line)
        row = dict(zip(columns, cells, strict=False))
        if row.get("value", "").lower() not in _UNKNOWN | {"value"}:  # joined tables repeat the header
            table.append((line, row))
    numbers = NumberReader(row["value"] for _, row in table)
    for line, row in table:
        try:
            value = numbers.value(row["value"])
        except ValueError as error:
            raise source.error(f"the value {error}", line) from None
        if not 0 <= value < math.inf:
            raise source.error(f"the value must be a weight, 0 or more, not {row['value']}", line)
        faults = re.fullmatch(r"([0-9]{1,9})([.,]0+)?", row.get("faults", ""))
        if row.get("faults") and not faults:
            raise source.error(f"faults must be a whole number, not {row['faults']!r}", line)
        yield _Row(line, row.get("instance", ""), int(faults[1]) if faults else None, value)


def _find_header(source: Source) -> tuple[int, str, list[str]]:
    for line, text in zip(range(1, _HEADER_LINES + 1), source.text.split("\n", _HEADER_LINES), strict=False):
        for separator in ",;\t| ":
            cells = _split(text.lower().removeprefix("#"), separator)
            columns = [
                cell if _OTHER_NAMES.get(cell) in cells else _OTHER_NAMES.get(cell, cell) for cell in cells
            ]
            if "instance" in columns and "value" in columns:
                return line, separator, columns
    first = source.text.lstrip().partition("\n")[0][:60]
    raise source.error(f"expected a header with the columns `instance` and `value`, found {first!r}", 1)


def _split(text: str, separator: str) -> list[str]:
    text = text[: csv.field_size_limit()]
    cells = csv.reader(
        [text.strip() if separator == " " else text], delimiter=separator, skipinitialspace=True
    )
    return [cell.strip() for cell in next(cells, [])]
