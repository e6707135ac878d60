"""Rows that would pass for edges but probably mean something else. Each is refused, not guessed at."""

import re
from collections.abc import Collection, Sequence

from ftfvs.formats.edgelist.layout import is_value
from ftfvs.formats.fields import COMMENT_MARKS, Row
from ftfvs.formats.parsed import is_whole, shown
from ftfvs.formats.text import Source


def check_blank_separated(source: Source, body: Sequence[Row], header: Sequence[str]) -> None:
    """A third field may be a weight, but also the rest of a label, or one more neighbour."""
    widths = {len(fields) for _, fields in body}
    if max(widths, default=0) <= 2 or widths == {len(header)}:
        return
    numbered_table = len(widths) == 1 and all(all(map(is_whole, fields[:2])) for _, fields in body)
    for line, fields in body:
        if not (numbered_table or all(map(is_value, fields[2:]))):
            cause = f"expected two labels and at most numbers after them, not {shown(' '.join(fields))}"
            raise source.error(f"{cause}; put a label with spaces in quotes, or add a header", line)
    _check_even(source, body)


def check_separated(source: Source, body: Sequence[Row], header: Sequence[str]) -> None:
    """More fields than elsewhere mean a separator inside a label, or an adjacency list."""
    if len(header) > 2:
        return
    if header and len({len(fields) for _, fields in body}) > 1:
        line, fields = next(row for row in body if len(row[1]) != len(header))
        if len(fields) > 2 and not all(map(is_value, fields[2:])):
            raise source.error(f"{len(fields)} fields under a header of {len(header)}", line)
    if any(len(fields) == 2 for _, fields in body):
        for line, fields in body:
            if not all(map(is_value, fields[2:])) and not fields[2].startswith("#"):
                cause = f"{len(fields)} fields where other lines have 2"
                raise source.error(f"{cause}; put a label with a separator in quotes, or add a header", line)
        _check_even(source, body)


def _check_even(source: Source, body: Sequence[Row]) -> None:
    """Only a weight may be there on some lines and not on others."""
    first = len(body[0][1])
    for line, fields in body:
        if len(fields) != first and min(len(fields), first) > 1 and max(len(fields), first) > 3:
            cause = f"{len(fields)} fields, but line {body[0][0]} has {first}"
            raise source.error(f"{cause}; an edge list has one edge a line", line)


def check_hidden_edges(source: Source, ends: Sequence[str]) -> None:
    """With labels such as hashtags, a comment may be an edge."""
    marked = {end for end in ends if end.startswith(COMMENT_MARKS) and len(end) > 1}
    for line, text in source.lines() if marked else ():
        if (start := re.split(r"[\s,;|]", text.strip())[0]) in marked:
            raise source.error(f"a comment, or an edge of {shown(start)}? Put that label in quotes", line)


def note_decimal_twins(source: Source, labels: Collection[str]) -> None:
    """A data frame writes a column of whole numbers as 1.0, 2.0 once it has held a gap."""
    for label in labels if ".0" in source.text else ():
        if label.endswith(".0") and label[:-2] in labels:
            source.note(f"labels are text, so {shown(label[:-2])} and {shown(label)} are two vertices")
            return


def check_first_columns(
    source: Source, body: Sequence[Row], header: Sequence[str], ends: Sequence[str]
) -> None:
    """The ends are the first two columns, unless the first numbers the rows or the third holds vertices."""
    cause = "which columns are the ends of an edge? Name them source and target in a header"
    if len(header) > 2 and header[0].lower() in ("", "id", "index", "edge", "row", "unnamed: 0"):
        raise source.error(cause, body[0][0])
    labels = set(ends)
    for line, fields in body:
        if len(fields) > 2 and fields[2] in labels and not is_value(fields[2]):
            raise source.error(f"{shown(fields[2])} is a vertex, but in the third column; {cause}", line)
