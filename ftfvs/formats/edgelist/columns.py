"""Tables whose first column is no end of an edge, such as those in which R or pandas number the rows."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ftfvs.formats.edgelist.layout import Layout, is_value, named_ends
from ftfvs.formats.fields import Row
from ftfvs.formats.parsed import is_whole
from ftfvs.formats.text import Source

_VALUE_NAMES = {"time", "timestamp", "t", "date", "year", "weight", "w", "cost", "id", "index"}
_LAST_TOP_COMMENT = re.compile(r"(?:[#%].*\n|\n)*[#%](.*)\n")


def with_row_numbers(source: Source, table: list[Row]) -> Layout | None:
    """The layout of a data frame that was saved with its row numbers, if `table` is one.

    Its header is given a cell for that column.
    """
    if len(table) < 2:
        return None
    (_, header), body = table[0], table[1:]
    if header[0] in ("", "Unnamed: 0") and len(header) in (3, 4):
        names = header[1:]
        if all(re.fullmatch(r"[01](?:\.0)?", field) for _, fields in body for field in fields[1:]):
            return None  # rather a matrix
    elif len(header) > 1 and _is_r_table(source, table):
        names = header
    else:
        return None
    numbers = {fields[0] for _, fields in body}
    if len(numbers) < len(body) or not all(map(is_whole, numbers)):
        return None
    left, right = named_ends(names) or (0, 1)
    if "weight" in (names[left].lower(), names[right].lower()):
        return None
    table[0] = table[0][0], ("", *names)
    source.note("ignored the first column, which numbers the rows")
    return Layout(1, (left + 1, right + 1), named=True)


def _is_r_table(source: Source, table: Sequence[Row]) -> bool:
    """`write.table` quotes the names and the row numbers, and leaves the numbers' column without a name."""
    (first, header), (second, _) = table[:2]
    if any(len(fields) != len(header) + 1 for _, fields in table[1:]):
        return False
    lines = source.text.split("\n", second)
    return lines[first - 1].startswith('"') and lines[second - 1].startswith('"')


def commented_layout(source: Source, width: int) -> Layout | None:
    """From a comment such as `# time source target`, where it puts the ends after other columns."""
    comment = _LAST_TOP_COMMENT.match(source.text[: 2**16])
    names = re.findall(r"[^\s,;|]+", comment[1].lower()) if comment else []
    ends = named_ends(names) if len(names) == width else None
    if ends is None or max(ends) < 2:
        return None
    others = {name for column, name in enumerate(names) if column not in ends}
    return Layout(0, ends, named=True) if others <= _VALUE_NAMES else None


def check_not_row_numbers(source: Source, body: Sequence[Row], header: Sequence[str], layout: Layout) -> None:
    """A first column that counts 1, 2, 3 may also hold a tree's vertices, so the header must settle it."""
    if 0 not in layout.ends or len(body) < 3 or any(len(fields) < 3 for _, fields in body):
        return
    start = int(body[0][1][0] == "1")
    if any(fields[0] != str(number) for number, (_, fields) in enumerate(body, start)):
        return
    if all(fields[1] == after[0] for (_, fields), (_, after) in pairwise(body)):
        return  # a path or a cycle, in order
    if any(is_value(fields[2]) and not is_whole(fields[2]) for _, fields in body):
        return
    doubt = "the first column may number the rows"
    remedy = "name every column in a header, and the ends source and target"
    if layout.named:
        unclear = len(header) < len(body[0][1])
    else:
        unclear = len(header) > 2 and bool(re.search(r"(?:id|index|no|nr|number)\W*$", header[0].lower()))
    if unclear:
        raise source.error(f"{doubt}; {remedy}", body[0][0])
    if not layout.named and len(body) >= 10:
        source.note(f"{doubt}, but was read as an end; else {remedy}", body[0][0])
