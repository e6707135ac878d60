"""Edge lists: PACE 2016, SNAP, KONECT, CSV and TSV. A line holds two labels, and perhaps values."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from ftfvs.errors import InputError
from ftfvs.formats.edgelist.checks import (
    check_blank_separated,
    check_first_columns,
    check_hidden_edges,
    check_separated,
    note_decimal_twins,
)
from ftfvs.formats.edgelist.columns import check_not_row_numbers, commented_layout, with_row_numbers
from ftfvs.formats.edgelist.comments import VERTEX_COMMENT, apply_comments, declared_vertices
from ftfvs.formats.edgelist.layout import Layout, find_layout, find_separator, is_value, named_ends
from ftfvs.formats.fields import BLANKS, Row, clean_columns, quoted, rows
from ftfvs.formats.parsed import Parsed, check_last_row, is_whole, shown
from ftfvs.formats.text import Source
from ftfvs.instance import LabelledGraph
from ftfvs.notation import counted

_DIALECTS = {",": "csv", ";": "csv", "\t": "tsv"}


def parse(source: Source, spreadsheet: bool = False) -> list[Parsed]:
    """In a `spreadsheet`, a `#` after the start of a line is part of a label."""
    declared = declared_vertices(source)
    ends, directed, separator = _read_clean(source) or _read_rows(source, declared, spreadsheet)
    number = _Numbering()
    links = np.fromiter(map(number.__getitem__, ends), np.int64, len(ends)).reshape(-1, 2)
    labels = [*number, *(label for label in declared if label not in number)]
    note_decimal_twins(source, number)
    if directed is None:
        parsed = Parsed(labels, links, dialect=_DIALECTS.get(separator))
    else:
        arcs = np.array(directed, dtype=np.bool_)
        parsed = Parsed(labels, links[~arcs], links[arcs], _DIALECTS.get(separator))
    return [apply_comments(source, parsed)]


class _Numbering(dict[str, int]):
    def __missing__(self, label: str) -> int:
        number = self[label] = len(self)
        return number


def _read_clean(source: Source) -> tuple[list[str], None, str] | None:
    columns = clean_columns(source)
    if columns is None or len(columns) < 2:
        return None
    if not all(map(_holds_values, columns[2:])):
        return None
    if len(columns) > 2 and (_may_count_rows(columns[0]) or commented_layout(source, len(columns))):
        return None
    ends = [""] * (2 * len(columns[0]))
    ends[::2], ends[1::2] = columns[:2]
    if named_ends(ends[:2]) or not all(is_whole(end) or ends.count(end) > 1 for end in ends[:2]):
        return None  # the first row may be a header
    if len(columns) > 2:
        _note_values(source)
    return ends, None, "\t" if "\t" in source.text[-200:] else BLANKS


def _holds_values(column: list[str]) -> bool:
    text = " " + " ".join(column).lower()
    return not text.strip(" 0123456789.e+-{}") and " e" not in text  # E1 is a label


def _may_count_rows(column: list[str]) -> bool:
    return column[0] in ("0", "1") and column[-1] == str(int(column[0]) + len(column) - 1)


def _note_values(source: Source) -> None:
    source.note("ignored the other columns, such as edge weights: an edge is two labels")


def _read_rows(
    source: Source, declared: Sequence[str], spreadsheet: bool
) -> tuple[list[str], list[bool] | None, str]:
    separator = find_separator(source)
    table = list(rows(source, separator, trailing_comments=not spreadsheet))
    layout = with_row_numbers(source, table) or find_layout(table, declared, separator)
    if table and not layout.start:
        layout = commented_layout(source, len(table[0][1])) or layout
    header = table[layout.start - 1][1] if layout.start else ()
    body = [row for row in table[layout.start :] if row[1] != header]
    if not layout.named and "weight" in map(str.lower, header[:2]):
        raise source.error(
            "an edge needs two labels, but this header has a weight for one", table[layout.start - 1][0]
        )
    if layout.start:
        above = f", and {counted(layout.start - 1, 'line')} above it" if layout.start > 1 else ""
        source.note(
            f"skipped the header {shown(' '.join(header).strip())}{above}", table[layout.start - 1][0]
        )
    if separator == BLANKS:
        check_blank_separated(source, body, header)
    else:
        check_separated(source, body, header)
    ends = _ends(source, body, layout)
    if not source.text.endswith(separator):  # which would close an empty cell
        check_last_row(source, body)
    if any(len(fields) > 2 for _, fields in body):
        check_not_row_numbers(source, body, header, layout)
        if not layout.named:
            check_first_columns(source, body, header, ends)
        _note_values(source)
    if len(header) < 2 and len(body) > 1 and _may_be_header(ends, separator):
        source.note("read as an edge; if it is a header, name its columns source and target", body[0][0])
    check_hidden_edges(source, ends)
    return ends, _directions(body, header), separator


def _may_be_header(ends: list[str], separator: str) -> bool:
    if named_ends(ends[:2]) and len(ends[0]) > 1:
        return not ends[0][-1].isdigit()
    if separator != BLANKS and ends[:2] == ["0", "1"]:  # pandas' names for columns that have none
        return ("0", "1") in zip(ends[2::2], ends[3::2], strict=True)
    return separator != BLANKS and all(not is_value(end) and ends.count(end) == 1 for end in ends[:2])


def _ends(source: Source, body: Sequence[Row], layout: Layout) -> list[str]:
    left, right = layout.ends
    last = max(left, right)
    ends: list[str] = []
    for line, fields in body:
        if len(fields) <= last or not fields[left] or not fields[right]:
            cause = f"an edge needs two labels, but this line has {shown(' '.join(fields).strip())}"
            hint = f"an isolated vertex is written '{VERTEX_COMMENT} LABEL'"
            raise source.error(f"{cause}; is the file truncated? ({hint})", line)
        if "\n" in fields[left] or "\n" in fields[right]:
            raise source.error("a label holds a line break; is a quote not closed?", line)
        ends += fields[left], fields[right]
    return ends


def _directions(body: Sequence[Row], header: Sequence[str]) -> list[bool] | None:
    """Gephi's column `Type` says of each row whether it is an arc."""
    names = [name.lower() for name in header]
    if "type" not in names:
        return None
    column = names.index("type")
    return ["".join(fields[column : column + 1]).lower() == "directed" for _, fields in body]


def write(graph: LabelledGraph, separator: str = BLANKS) -> str:
    if any(not label or "\n" in label or "\r" in label for label in graph.labels):
        raise InputError("an edge list cannot hold a label that is empty or has a line break; use GraphML")
    if not graph.labels:
        return "# Nodes: 0 Edges: 0\n"
    fields = [quoted(label) for label in graph.labels]
    # One direction for all copies of an edge, or they would be merged when they are read.
    edges = np.sort(graph.edges, axis=1).tolist()
    declared = np.flatnonzero(np.bincount(graph.edges.ravel(), minlength=len(fields)) == 0).tolist()
    lines = [f"{fields[u]}{separator}{fields[v]}\n" for u, v in edges]
    if separator != BLANKS and {"source", "target"}.isdisjoint(graph.labels):
        lines.insert(0, f"source{separator}target\n")
    elif edges and not all(map(is_whole, graph.labels)):
        top = [(0, (graph.labels[u], graph.labels[v])) for u, v in edges]
        if find_layout(top, (), separator).start:
            declared += edges[0]  # so that the first edge is not taken for a header
    return "".join(chain((f"{VERTEX_COMMENT} {fields[vertex]}\n" for vertex in declared), lines))
