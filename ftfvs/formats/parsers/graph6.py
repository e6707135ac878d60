"""graph6: one graph a line, the upper triangle of its matrix in characters of six bits.

A file may mix it with its relatives sparse6 (`:`), incremental sparse6 (`;`) and digraph6 (`&`).
"""

import re

import numpy as np

from ftfvs.errors import InputError
from ftfvs.formats.parsed import Parsed, check_size, numbered, shown
from ftfvs.formats.parsers import sparse6
from ftfvs.formats.parsers.six_bits import decode_bits, decode_order, encode_bits, encode_order
from ftfvs.formats.text import Source
from ftfvs.instance import LabelledGraph

LINE = re.compile(r"(>>(?:graph6|sparse6|digraph6)<<)?([:;&]?)([?-~]*)")
_MOST_WRITTEN_VERTICES = 20_000  # the size grows with the square


def parse(source: Source) -> list[Parsed]:
    graphs: list[Parsed] = []
    vertices = 0
    for line, text in source.lines():
        match = LINE.fullmatch(text.strip())
        if match is None:
            raise source.error(f"graph6 and sparse6 use only the characters ? to ~, not {shown(text)}", line)
        _, kind, code = match.groups()
        if not kind and not code:
            continue
        if kind == ";" and not graphs:
            raise source.error("an incremental graph needs one before it", line)
        order = (len(graphs[-1].labels), code) if kind == ";" else decode_order(code)
        if order is None:
            raise source.error("truncated inside the number of vertices", line)
        n, code = order
        vertices = check_size(source, vertices + n, line)
        if kind in (":", ";"):
            graphs.append(sparse6.decode(source, line, n, code, graphs[-1] if kind == ";" else None))
        else:
            graphs.append(_decode_matrix(source, line, n, code, directed=kind == "&"))
    if not graphs:
        raise source.error("holds no graph", 1)
    return graphs


def code_length(n: int, directed: bool = False) -> int:
    return -(-(n * n if directed else n * (n - 1) // 2) // 6)


def _decode_matrix(source: Source, line: int, n: int, code: str, directed: bool) -> Parsed:
    if len(code) != (length := code_length(n, directed)):
        cause = f"a graph of {n} vertices needs {length} characters, not {len(code)}"
        raise source.error(f"{cause}; is the file truncated?", line)
    bits = decode_bits(code)
    if directed:
        return Parsed(numbered(n, 0), arcs=np.argwhere(bits[: n * n].reshape(n, n)), dialect="digraph6")
    places = np.flatnonzero(bits[: n * (n - 1) // 2])
    column_starts = np.cumsum(np.arange(n)) - np.arange(n)
    columns = np.searchsorted(column_starts, places, side="right") - 1
    return Parsed(
        numbered(n, 0), np.column_stack([places - column_starts[columns], columns]), dialect="graph6"
    )


def write(graph: LabelledGraph) -> str:
    n = len(graph.labels)
    if n > _MOST_WRITTEN_VERTICES:
        raise InputError(f"graph6 is written for at most {_MOST_WRITTEN_VERTICES:,} vertices; use sparse6")
    rows, columns = np.sort(graph.edges, axis=1).T
    bits = np.zeros(6 * code_length(n), np.uint8)
    bits[columns * (columns - 1) // 2 + rows] = 1
    return encode_order(n) + encode_bits(bits) + "\n"
