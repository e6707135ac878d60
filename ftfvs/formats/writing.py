"""From a graph to a file. The same graph always gives the same bytes."""

import bz2
import gzip
import lzma
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ftfvs.errors import InputError
from ftfvs.formats.parsed import numbered
from ftfvs.formats.registry import FORMATS, check_format, format_by_name
from ftfvs.formats.repeats import irregularities
from ftfvs.formats.text import FilePath
from ftfvs.instance import LabelledGraph
from ftfvs.records import write_atomically


def write_graph(graph: LabelledGraph, path: FilePath, format: str | None = None) -> None:
    """In `format`, else in the one that the name asks for, else as an edge list. `-` is standard output.

    A format that would lose a loop or a repeat refuses the graph. One without labels numbers
    the vertices in their order, unless the labels are its own numbers already.
    """
    name = (format_by_name(path) or "edgelist") if format is None else check_format(format)
    try:
        content = _compress(graph_text(graph, name).encode(), Path(path).suffix.lower())
    except InputError as error:
        raise InputError(error.cause, path) from None
    if os.fspath(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
    else:
        write_file(path, content)


def written_labels(labels: Sequence[str], format: str) -> Sequence[str]:
    """What each vertex is called in the file that `write_graph` writes."""
    first = FORMATS[check_format(format)].first_number
    numbers = labels if first is None else numbered(len(labels), first)
    return labels if set(numbers) == set(labels) else numbers


def write_file(path: FilePath, content: bytes) -> None:
    """Whole or not at all; a device or a pipe is written to, never replaced."""
    target = Path(path)
    try:
        if target.is_symlink() or (target.exists() and not target.is_file()):
            target.write_bytes(content)
        else:
            write_atomically(target, content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from None


def graph_text(graph: LabelledGraph, name: str) -> str:
    """Raises InputError if the format cannot hold the graph."""
    spec = FORMATS[name]
    if spec.write is None:
        raise InputError(f"{name} is read but not written; use edgelist")
    loops, parallel = irregularities(graph.edges)
    simple_only = spec.repeats == "merge" or not spec.holds_loops
    if (parallel and simple_only) or (loops and not spec.holds_loops):
        lost = "parallel edges" if parallel else "self-loops"
        raise InputError(f"{name} cannot hold this graph's {lost}; use an edge list, GML or GraphML")
    if spec.first_number is not None:
        position = np.array(written_labels(graph.labels, name), dtype=np.int64) - spec.first_number
        graph = LabelledGraph(numbered(len(position), spec.first_number), position[graph.edges])
    return spec.write(graph)


def _compress(content: bytes, suffix: str) -> bytes:
    if suffix == ".gz":
        return gzip.compress(content, compresslevel=6, mtime=0)
    if suffix == ".bz2":
        return bz2.compress(content)
    return lzma.compress(content) if suffix == ".xz" else content
