"""DIMACS: `p edge N M`, then `e U V` lines; `a U V` lines are arcs, and `c` starts a comment."""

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

_NOT_GRAPHS = {"cnf", "wcnf", "hs", "htd"}  # formulas and hypergraphs with the same kind of header
_DESCRIPTORS = {"n", "v", "d", "x"}  # vertex weights, coordinates and parameters


def parse(source: Source) -> list[Parsed]:
    """Also reads PACE's `.gr`, which leaves out the `e`."""
    lines = (
        (number, fields)
        for number, line in source.lines()
        if (fields := words(line)) and fields[0][0] not in "cC#%"
    )
    for header_line, header in lines:
        if header[0] in ("p", "P"):
            break
        if header[0] in ("e", "a") or header[0].isdigit():
            raise source.error("an edge comes before the header 'p edge VERTICES EDGES'", header_line)
        source.note(f"skipped the title {shown(' '.join(header))}", header_line)
    else:
        raise source.error("the header 'p edge VERTICES EDGES' is missing", source.last_line)
    if len(header) != 4 or header[1].lower() in _NOT_GRAPHS:
        raise source.error(f"expected 'p edge VERTICES EDGES', not {shown(' '.join(header))}", header_line)
    n = vertex_count(source, header[2], header_line)
    declared = whole_number(source, header[3], "the number of edges", header_line)
    edges: list[int] = []
    arcs: list[int] = []
    descriptors = weighted = 0
    for line, fields in lines:
        kind = fields[0].lower()
        ends = fields[1:] if kind in ("e", "a") else fields
        if kind in _DESCRIPTORS:
            descriptors += 1
        elif kind == "p":
            raise source.error(f"a second header; the first is on line {header_line}", line)
        elif len(ends) < 2 or (ends is fields and len(ends) > 3):
            raise source.error(
                f"an edge needs two vertices, but this line has {shown(' '.join(fields))}", line
            )
        else:
            (arcs if kind == "a" else edges).extend(vertex_index(source, end, n, line) for end in ends[:2])
            weighted += len(ends) > 2
    check_count(source, declared, (len(edges) + len(arcs)) // 2, "edges", header_line)
    if descriptors:
        source.note(f"ignored {counted(descriptors, 'line')} of vertex data; give weights with --weights")
    if weighted:
        source.note("ignored the edge weights")
    return [Parsed(numbered(n), edges, arcs)]


def write(graph: LabelledGraph) -> str:
    lines = (f"e {u} {v}\n" for u, v in (graph.edges + 1).tolist())
    return f"p edge {len(graph.labels)} {len(graph.edges)}\n" + "".join(lines)
