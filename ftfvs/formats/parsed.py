"""What a format's parser returns, and the checks that the parsers share."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from numpy.typing import ArrayLike

from ftfvs.formats.text import Source

MAX_VERTICES = 10_000_000  # that the headers of one file may declare

Value: TypeAlias = str | float | None  # of a vertex attribute


@dataclass(frozen=True)
class Parsed:
    """One graph as its file lists it, before any repeat is merged.

    `edges` and `arcs` hold indices into `labels`, two for each undirected or directed link.
    """

    labels: Sequence[str]
    edges: ArrayLike = ()
    arcs: ArrayLike = ()
    dialect: str | None = None  # a more exact name than that of the format
    attributes: Mapping[str, Sequence[Value]] = field(default_factory=dict)  # a value for each vertex


class Numbering(dict[str, int]):
    """Gives each label the next free number when it is first looked up."""

    def __missing__(self, label: str) -> int:
        number = self[label] = len(self)
        return number


def by_attribute(vertices: Sequence[Mapping[str, Value]]) -> dict[str, list[Value]]:
    """From a mapping for each vertex to a list for each attribute."""
    names = dict.fromkeys(name for vertex in vertices for name in vertex)
    return {name: [vertex.get(name) for vertex in vertices] for name in names}


def number_or_text(text: str) -> Value:
    if re.fullmatch(r"\s*[-+]?\d{1,30}\s*", text, re.ASCII):
        return int(text)
    return float(text) if re.fullmatch(r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*", text) else text


def option(flag: str, value: str) -> str:
    """An option of reading, as the command line, a config and Python spell it."""
    key = flag.replace("-", "_")
    return f"--{flag} {value} (config `{key}:`, Python `{key}=`)"


def shown(text: str) -> str:
    """A piece of the user's file, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def is_whole(token: str) -> bool:
    return token.isascii() and token.isdigit() and len(token) < 100


def words(line: str) -> list[str]:
    """The fields of a line in a format of numbers, also after a trip through a spreadsheet."""
    return line.replace(";", " ").replace('"', " ").split()


def whole_number(source: Source, token: str, meaning: str, line: int) -> int:
    if not is_whole(token):
        raise source.error(f"{meaning} must be a whole number, not {shown(token)}", line)
    return int(token)


def check_size(source: Source, vertices: int, line: int) -> int:
    if vertices > MAX_VERTICES:
        raise source.error(f"declares {vertices} vertices; the limit is {MAX_VERTICES:,}", line)
    return vertices


def vertex_count(source: Source, token: str, line: int) -> int:
    return check_size(source, whole_number(source, token, "the number of vertices", line), line)


def vertex_index(source: Source, token: str, vertices: int, line: int) -> int:
    """For formats that number their vertices from 1."""
    number = whole_number(source, token, "a vertex", line)
    if not 1 <= number <= vertices:
        raise source.error(f"unknown vertex {token}: the header declares vertices 1 to {vertices}", line)
    return number - 1


def numbered(vertices: int, first: int = 1) -> list[str]:
    return list(map(str, range(first, first + vertices)))


def check_count(source: Source, declared: int, found: int, things: str, line: int) -> None:
    """Too few is how a truncated file looks, so that is an error; too many loses nothing."""
    disagreement = f"the header declares {declared} {things}, but the file lists {found}"
    if found < declared:
        raise source.error(
            f"{disagreement} and ends at line {source.last_line}: it is truncated, or the header is wrong",
            line,
        )
    if found > declared:
        source.note(f"{disagreement}; read them all", line)


def add_isolated(source: Source, parsed: Parsed, everyone: Sequence[str], line: int) -> Parsed:
    """Where a header declares `everyone`, and the edges name another number of vertices."""
    named = set(parsed.labels)
    isolated = [label for label in everyone if label not in named] if named.issubset(everyone) else []
    kept = "; kept the others as isolated vertices" if isolated else ""
    source.note(f"the header declares {len(everyone)} vertices, but the edges name {len(named)}{kept}", line)
    return replace(parsed, labels=[*parsed.labels, *isolated])


def check_last_row(source: Source, rows: Sequence[tuple[int, Sequence[str]]]) -> None:
    """Where no header counts the edges, a cut shows only as a last row that is short and has no line end."""
    if len(rows) > 2 and not source.text.endswith("\n"):
        line, last = rows[-1]
        if line == source.last_line and all(len(fields) > len(last) for _, fields in rows[:-1]):
            raise source.error(
                "truncated: the last line is shorter than the others and has no line end", line
            )


def names_or_ids(source: Source, names: Sequence[str | None], ids: Sequence[str]) -> list[str]:
    """The vertices' names where these tell them apart, and else their ids."""
    labels = [name or fallback for name, fallback in zip(names, ids, strict=True)]
    if len(set(labels)) == len(labels):
        return labels
    source.note("some vertices share a label, so all go by their ids")
    return list(ids)
