"""Matrix Market: a square matrix as coordinates or as a dense array. An entry off the diagonal is an edge.

SciPy's reader names no line for most faults and allocates whatever a header declares.
"""

import re
from collections.abc import Iterator

import numpy as np

from ftfvs.formats.parsed import (
    Parsed,
    check_count,
    numbered,
    shown,
    vertex_count,
    vertex_index,
    whole_number,
    words,
)
from ftfvs.formats.text import Source
from ftfvs.instance import LabelledGraph
from ftfvs.notation import counted

BANNER = re.compile(r"^[ \t]*%%?[ \t]*MatrixMarket\b(.*)", re.I | re.M)
_KINDS = re.compile(
    r"matrix (coordinate|array) (real|double|integer|complex|pattern)"
    r" (general|symmetric|skew-symmetric|hermitian)"
)
Lines = Iterator[tuple[int, list[str]]]


def parse(source: Source) -> list[Parsed]:
    banner = BANNER.search(source.text)
    if banner is None:
        raise source.error("the header '%%MatrixMarket matrix coordinate ...' is missing", 1)
    top = source.line_at(banner.start())
    kinds = _KINDS.fullmatch(" ".join(words(banner[1].lower())))
    if kinds is None or kinds.group(1, 2) == ("array", "pattern"):
        raise source.error(f"not a known kind of matrix: {shown(banner[1].strip())}", top)
    storage, field, symmetry = kinds.groups()
    lines = (
        (number, fields)
        for number, line in source.lines()
        if number > top and (fields := words(line)) and not fields[0].startswith("%")
    )
    line, size = next(lines, (top, []))
    if len(size) != (3 if storage == "coordinate" else 2):
        expected = "ROWS COLUMNS ENTRIES" if storage == "coordinate" else "ROWS COLUMNS"
        raise source.error(f"expected the size line '{expected}', not {shown(' '.join(size))}", line)
    n = vertex_count(source, size[0], line)
    if vertex_count(source, size[1], line) != n:
        raise source.error(f"an adjacency matrix is square, but this one is {size[0]} by {size[1]}", line)
    if storage == "coordinate":
        entries = _coordinates(source, lines, n, field)
        check_count(source, whole_number(source, size[2], "ENTRIES", line), len(entries), "entries", line)
    else:
        entries = _array(source, lines, n, symmetry)
    if field != "pattern":
        source.note("ignored the values of the entries (edge weights)")
    links = without_diagonal(source, entries)
    return [Parsed(numbered(n), arcs=links) if symmetry == "general" else Parsed(numbered(n), links)]


def without_diagonal(source: Source, entries: list[tuple[int, int]]) -> list[tuple[int, int]]:
    links = [(row, column) for row, column in entries if row != column]
    if dropped := len(entries) - len(links):
        source.note(f"dropped {counted(dropped, 'entry', 'entries')} on the matrix's diagonal (self-loops)")
    return links


def is_zero(source: Source, value: str, line: int) -> bool:
    try:
        return float(value.lower().replace("d", "e").replace(",", ".")) == 0  # Fortran writes 1.0D+00
    except ValueError:
        raise source.error(f"an entry must be a number, not {shown(value)}", line) from None


def _coordinates(source: Source, lines: Lines, n: int, field: str) -> list[tuple[int, int]]:
    entries = []
    width = zeros = 0
    for line, fields in lines:
        width = width or max(2, len(fields))
        if len(fields) != width:
            raise source.error(f"expected {width} fields, not {len(fields)}; is the file truncated?", line)
        entries.append((vertex_index(source, fields[0], n, line), vertex_index(source, fields[1], n, line)))
        zeros += (
            field != "pattern" and width > 2 and all(is_zero(source, value, line) for value in fields[2:])
        )
    if zeros:
        source.note(f"kept {counted(zeros, 'entry', 'entries')} listed with the value 0")
    return entries


def _array(source: Source, lines: Lines, n: int, symmetry: str) -> list[tuple[int, int]]:
    """Column by column; a symmetric matrix stores its lower triangle, a skew one without the diagonal."""
    below = int(symmetry == "skew-symmetric")
    places = (
        (row, column)
        for column in range(n)
        for row in range(0 if symmetry == "general" else column + below, n)
    )
    entries = []
    for line, fields in lines:
        place = next(places, None)
        if place is None or len(fields) > 2:
            raise source.error(f"expected one entry a line, and no more than a {n} by {n} matrix has", line)
        if not all(is_zero(source, value, line) for value in fields):
            entries.append(place)
    if next(places, None):
        raise source.error(f"truncated: too few entries for a {n} by {n} matrix", source.last_line)
    return entries


def write(graph: LabelledGraph) -> str:
    n = len(graph.labels)
    lines = (f"{row} {column}\n" for column, row in (np.sort(graph.edges, axis=1) + 1).tolist())
    return f"%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {len(graph.edges)}\n" + "".join(
        lines
    )
