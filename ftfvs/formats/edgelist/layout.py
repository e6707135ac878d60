"""How an edge list is laid out: its separator, its title and header, and the columns of the two ends."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from ftfvs.formats.fields import BLANKS, MOST_HEADING_ROWS, SEPARATORS, Row, data_lines, split
from ftfvs.formats.parsed import is_whole
from ftfvs.formats.text import Source

_END_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("tail", "head"),
    ("start", "end"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("ego", "alter"),
    ("row", "col"),
    ("u", "v"),
]
_SAMPLE_LINES = 200


class Layout(NamedTuple):
    start: int = 0  # rows before the first edge; the last of them is the header
    ends: tuple[int, int] = (0, 1)
    named: bool = False  # whether the header says which columns are the ends


def is_value(field: str) -> bool:
    """Whether a field looks like a weight, a time or networkx's attributes, and not like a word."""
    return bool(re.match(r"[-+]?(?:[.,]?\d|(?:nan|inf|infinity|na|n/a)$)|\{", field, re.IGNORECASE))


def find_separator(source: Source) -> str:
    lines = [line for _, line in islice(data_lines(source), _SAMPLE_LINES)]
    bare = [re.sub(r'"[^"]*"|\([^()]*\)|\{.*\}', "x", line).strip() for line in lines]
    for separator in SEPARATORS:
        marked = [separator in line for line in bare]
        if True not in marked[: MOST_HEADING_ROWS + 1]:
            continue
        below_title = marked[marked.index(True) :]
        if separator == "\t" and not all(below_title) and _fits_blanks(_split_all(lines, BLANKS)):
            continue  # tabs on some lines and spaces on others
        prevails = 2 * sum(marked) >= len(marked) or (len(below_title) > 1 and all(below_title))
        if prevails and not _blanks_fit_better(lines, separator):
            return separator
    return BLANKS


def _split_all(lines: Sequence[str], separator: str) -> list[tuple[str, ...]]:
    return [split(line, separator) or () for line in lines]


def _fits_blanks(table: Sequence[Sequence[str]]) -> bool:
    return all(len(row) >= 2 and all(map(is_value, row[2:])) for row in table)


def _blanks_fit_better(lines: Sequence[str], separator: str) -> bool:
    """As in `a b 1,5`, where the comma is part of a weight, or `0,1 0,2`, where it is part of a label."""
    by_blanks, by_separator = _split_all(lines, BLANKS), _split_all(lines, separator)
    if not _fits_blanks(by_blanks[1:]) or len(by_blanks[0]) < 2:
        return False
    ends = [field for row in by_blanks for field in row[:2]]
    if any(field != field.strip(separator) for field in ends):
        return False
    if [field for row in by_separator for field in row[:2]] == ends:
        return False
    if all(map(is_whole, ends)) or _on_both_sides(by_blanks) > _on_both_sides(by_separator):
        return True
    return not _on_both_sides(by_separator) and any(len(row) < 2 for row in by_separator[1:] or by_separator)


def _on_both_sides(table: Sequence[Sequence[str]]) -> int:
    pairs = [row for row in table if len(row) >= 2]
    return len({row[0] for row in pairs} & {row[1] for row in pairs})


def find_layout(table: Sequence[Row], declared: Collection[str], separator: str) -> Layout:
    """A row is taken for a title or header only if, as an edge, it would lie on no cycle."""
    for index, (_, fields) in enumerate(table[:MOST_HEADING_ROWS]):
        ends = named_ends(fields)
        if ends and _is_header(table, index, ends, declared):
            return Layout(index + 1, ends, named=True)
    words = _leading(table, lambda fields: not _has_numeric_end(fields))
    numbers_follow = words and all(all(map(is_whole, fields[:2])) for _, fields in table[words:])
    if numbers_follow and _stand_apart(table, words, declared):
        return Layout(words)
    titles = 0 if separator == BLANKS else _leading(table, lambda fields: len(fields) == 1)
    if titles and _shares_words(table[:titles], table[titles:]):
        return Layout()
    below = table[titles:]
    return Layout(titles + (len(below) > 1 and _heads_columns(below) and _stand_apart(below, 1, declared)))


def _leading(table: Sequence[Row], is_heading: Callable[[Sequence[str]], bool]) -> int:
    """How many rows at the top pass the test; the last row of all is always left."""
    return sum(
        1 for _ in takewhile(is_heading, (fields for _, fields in table[: MOST_HEADING_ROWS + 1][:-1]))
    )


def _shares_words(titles: Sequence[Row], body: Sequence[Row]) -> bool:
    """Whether a supposed title is rather an edge that lost a label, or has another separator."""
    split_titles = (re.split(r"[\s,;|]+", fields[0]) for _, fields in titles)
    words = {word for parts in split_titles if len(parts) <= 2 for word in parts}
    return any(end in words for _, fields in body for end in fields[:2])


def _has_numeric_end(fields: Sequence[str]) -> bool:
    return is_value(fields[0]) or (len(fields) == 2 and is_whole(fields[1]))


def _plain(name: str) -> str:
    """`FromNodeId`, `source_id` and `Target node` without their padding."""
    letters = re.sub(r"[\W_]", "", name.lower())
    return re.sub(r"^(?:node|vertex|id)|(?:node|vertex|n)?(?:id|name|label)$|(?:node|vertex)$", "", letters)


def named_ends(fields: Sequence[str]) -> tuple[int, int] | None:
    names = [_plain(field) for field in fields]
    for first, second in _END_NAMES:
        if first in names and second in names:
            return names.index(first), names.index(second)
    for first, second in ("12", "ab"):  # node1 and node2, id_a and id_b
        if first in names and second in names:
            ends = names.index(first), names.index(second)
            if all(len(fields[end]) > 2 and fields[end][0].isalpha() for end in ends):
                return ends
    return None


def _is_header(table: Sequence[Row], index: int, ends: tuple[int, int], declared: Collection[str]) -> bool:
    header = table[index][1]
    if any(map(is_value, header)):
        return False
    body = [fields for _, fields in table[index + 1 :] if fields != header]
    labels = {fields[end] for fields in body for end in ends if end < len(fields)}.union(declared)
    names = [header[end] for end in ends]
    if any(field in labels for _, fields in table[:index] for field in fields[:2] if len(fields) < 3):
        return False
    if index and not _stand_apart(table[:index], index, declared):
        return False
    if names[0].lower() == "source" and names[1].lower() == "target":
        return len(header) > 2 or not labels.issuperset(names)
    if not body or not labels.isdisjoint(names):
        return False
    return not _shares_stem(names[0], labels)


def _shares_stem(name: str, labels: Collection[str]) -> bool:
    """`node1 node2` above `node3 node4` is an edge."""
    return name[-1] in "1aA" and any(label.startswith(name[:-1]) for label in labels)


def _heads_columns(table: Sequence[Row]) -> bool:
    """Words above a column of numbers, or a pair such as `protein1,protein2`."""
    first, second = table[0][1], table[1][1]
    if first in (("0", "1"), ("0", "1", "2")):  # pandas' names for columns that have none
        return len(table) > 3 and not any(is_value(end) for _, row in table[1:] for end in row[:2])
    if len(first) < 2 or any(map(is_value, first)):
        return False
    if len(first) == len(second) and any(map(is_value, second[2:])):
        return True
    left, right = first[0].lower(), first[1].lower()
    if right == "weight":
        return True
    paired = left[:-1] == right[:-1] and re.fullmatch(
        r"\D{3,}(?:1 2|[ _]a b)|[vx]1 2", f"{left} {right[-1:]}"
    )
    return bool(paired) and not _shares_stem(first[0], {end for _, row in table[1:] for end in row[:2]})


def _stand_apart(table: Sequence[Row], count: int, declared: Collection[str]) -> bool:
    """Whether the first `count` rows share no label with each other or with the rest."""
    top = [field for _, fields in table[:count] for field in fields[:2] if field]
    names = set(top)
    rest = (field for _, fields in table[count:] for field in fields[:2])
    return len(names) == len(top) and names.isdisjoint(declared) and names.isdisjoint(rest)
