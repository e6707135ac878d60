"""sparse6: steps of one bit, which moves to the next vertex, and a vertex number. It can hold repeats.

networkx's reader takes a line that was cut short for a smaller graph.
"""

import numpy as np

from ftfvs.formats.parsed import Parsed, numbered
from ftfvs.formats.parsers.six_bits import decode_bits, encode_bits, encode_order
from ftfvs.formats.text import Source
from ftfvs.instance import LabelledGraph, as_edges


def decode(source: Source, line: int, n: int, code: str, previous: Parsed | None) -> Parsed:
    """With `previous`, the line lists the edges that differ from that graph."""
    width = max(n - 1, 0).bit_length()
    bits = decode_bits(code)
    steps = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    numbers = steps[:, 1:] @ (1 << np.arange(width)[::-1])
    edges = []
    current = used = 0
    for step, (move, other) in enumerate(zip(steps[:, 0].tolist(), numbers.tolist(), strict=True), start=1):
        current += move
        if max(current, other) >= n:
            break
        if other > current:
            current = other
        else:
            edges.append((other, current))
            used = step * (width + 1)
    if not bits[used + 1 :].all():  # only padding may follow the last edge: ones, perhaps after one zero
        raise source.error("truncated or damaged: the line does not end with a whole edge", line)
    if previous is not None:
        before = {(min(pair), max(pair)) for pair in as_edges(previous.edges).tolist()}
        edges = sorted(before.symmetric_difference(edges))
    return Parsed(numbered(n, 0), edges, dialect="sparse6")


def write(graph: LabelledGraph) -> str:
    n = len(graph.labels)
    width = max(n - 1, 0).bit_length()

    def step(move: int, vertex: int) -> str:
        return f"{move << width | vertex:0{width + 1}b}"

    steps = []
    current = 0
    for high, low in sorted(np.sort(graph.edges, axis=1)[:, ::-1].tolist()):
        steps.append(step(1, high) + step(0, low) if high > current + 1 else step(high - current, low))
        current = high
    bits = "".join(steps)
    padding = -len(bits) % 6
    # Ones alone would read as a loop at the last vertex.
    bits += "0" + "1" * (padding - 1) if n == 1 << width == current + 2 and padding > width else "1" * padding
    return f":{encode_order(n)}{encode_bits(np.array(list(bits), np.uint8))}\n"
