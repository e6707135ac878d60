"""Files that are no edge lists, but would be read as one without complaint. `--format` skips these checks."""

import re
from itertools import islice

from ftfvs.formats.fields import data_lines
from ftfvs.formats.parsed import is_whole
from ftfvs.formats.registry import extension
from ftfvs.formats.text import Source

_SAMPLE_LINES = 200
_FIRST_LINES = {
    r"\s*(?:strict\s+)?(?:di)?graph\b[^\n{]*\s*\{\s": "Graphviz DOT",
    r'\s*(?:\{\s*"|\[\s*[\[{])': "JSON",
    r"\s*(?i:dl)[\s,]+(?i:n)\s*=": "UCINET DL",
    r"\s*(?i:nodedef)>": "GDF",
    r"\s*\S+[ \t]+(?:--?|<?[-=]+>)[ \t]+\S": "a list of arrows",
    r"\s*\w+:[ \t].*\n\s*\w+:\s": "an adjacency list",
    r"\s*\S+ \d+\n\S+ \{": "a multiline adjacency list",
    r"\s*\[\s*(?:\(|[^\s,\]]+,\s*[^\s,\]]+\],?\s*\n)": "a list of pairs in brackets",
    r"(?:e \d+ \d+\s+){2,}e \d+ \d+\s*\Z": "DIMACS without its line 'p edge VERTICES EDGES'",
    r"version https://git-lfs": "a Git LFS pointer",
}
# These formats have no signature, and their lines look like edges.
_EXTENSIONS = {".adjlist": "an adjacency list", ".lgl": "LGL", ".sif": "Cytoscape SIF", ".tgf": "TGF"}


def check_not_a_lookalike(source: Source) -> None:
    top = list(islice(data_lines(source), _SAMPLE_LINES))
    text = "\n".join(line[:1000] for _, line in top)
    kind = next((kind for pattern, kind in _FIRST_LINES.items() if re.match(pattern, text)), None)
    if kind is None and top:
        kind = _EXTENSIONS.get(extension(source.name))
    if kind is None and _is_matrix([line for _, line in top]):
        kind = "an adjacency matrix"
    if kind is not None:
        cause = f"this looks like {kind}, which is not read; if it is an edge list, give --format edgelist"
        raise source.error(cause, top[0][0])
    _check_count_line(source)


def _is_matrix(lines: list[str]) -> bool:
    """Square, perhaps with names above and beside it, and with zeros down its diagonal."""
    table = [re.split(r"\s*[,;\t]\s*|\s+", line.strip()) for line in lines]
    for rows in (table, [row[1:] for row in table[1:]]):
        size = len(rows[0]) if rows else 0
        square = (
            size > 2
            and all(len(row) == size for row in rows)
            and (len(rows) == size or size >= _SAMPLE_LINES)
        )
        if square and all(re.fullmatch(r"0(?:\.0*(?:e\+0+)?)?", row[at]) for at, row in enumerate(rows)):
            return True
    return False


def _check_count_line(source: Source) -> None:
    """Many home-made edge lists start with `VERTICES EDGES`, which would pass for one more edge."""
    lines = data_lines(source)
    line, first = next(lines, (0, ""))
    counts = first.split()
    if len(counts) == 3 and counts[0] == counts[1]:  # a matrix's rows, columns and entries
        del counts[0]
    if len(counts) != 2 or not all(map(is_whole, counts)):
        return
    n, m = map(int, counts)
    if not 0 < m <= source.text.count("\n") <= 2 * m + line + _SAMPLE_LINES:
        return
    edges = 0
    for _, text in lines:
        if not all(is_whole(end) and int(end) <= n for end in text.split()[:2]):
            return
        edges += 1
    if edges != m:
        return
    doubt = f"{' '.join(first.split())} may be an edge, or count the vertices and edges below it"
    if m >= 10:  # too many for a coincidence
        raise source.error(f"{doubt}; put a # before it, or give --format edgelist if it is an edge", line)
    source.note(f"{doubt}; read as an edge (else put a # before it)", line)
