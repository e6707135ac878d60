"""GML: nested `key value` lists. networkx's reader rejects nodes without labels and repeated edges."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ftfvs.formats.parsed import Parsed, Value, by_attribute, names_or_ids, number_or_text, shown
from ftfvs.formats.text import Source
from ftfvs.instance import LabelledGraph

START = re.compile(r'(?:^|")[ \t]*(graph)\s*(?:#.*\s*)?\[', re.I | re.M)
_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_WANTED = {"graph": {"directed"}, "node": {"id", "label", "name"}, "edge": {"source", "target"}}


@dataclass
class _Block:
    kind: str  # graph, node, edge, or empty for a list of no interest
    offset: int
    values: dict[str, str] = field(default_factory=dict)
    attributes: dict[str, Value] = field(default_factory=dict)  # of a node, under their keys as typed
    parts: list["_Block"] = field(default_factory=list)


def parse(source: Source) -> list[Parsed]:
    start = START.search(source.text)
    if start is None:
        raise source.error("'graph [' is missing", 1)
    return [_graph(source, block) for block in _graph_blocks(source, start.start(1))]


def _graph_blocks(source: Source, start: int) -> list[_Block]:
    stack = [_Block("file", start)]
    for offset, typed_key, value in _pairs(source, start):
        parent, key = stack[-1], typed_key.lower()
        if parent.kind == "node" and key not in ("]", "id", "label") and value != "[":
            parent.attributes.setdefault(
                typed_key, _text(value) if value[0] == '"' else number_or_text(value)
            )
        if key == "]":
            if len(stack) == 1:
                raise source.error("this ']' closes nothing", source.line_at(offset))
            stack.pop()
        elif value == "[":
            if parent.kind == "file" and key in ("node", "edge"):
                raise source.error(f"this {key} lies outside 'graph [ ... ]'", source.line_at(offset))
            if parent.kind in ("node", "edge") and key in _WANTED:
                raise source.error(
                    f"a {key} inside a {parent.kind}; is a ']' missing?", source.line_at(offset)
                )
            wanted = (parent.kind, key) in (("file", "graph"), ("graph", "node"), ("graph", "edge"))
            stack.append(_Block(key if wanted else "", offset))
            if wanted:
                parent.parts.append(stack[-1])
        elif key in _WANTED.get(parent.kind, ()):
            first = parent.values.setdefault(key, value)
            if first != value and key not in ("label", "name"):
                raise source.error(f"this {parent.kind} has a second {key}", source.line_at(offset))
    if len(stack) > 1:
        opened = source.line_at(stack[-1].offset)
        raise source.error(f"truncated: the '[' of line {opened} is not closed", source.last_line)
    return stack[0].parts


def _pairs(source: Source, start: int) -> Iterator[tuple[int, str, str]]:
    """Each key with its offset and value. A closing bracket comes as a key."""
    tokens = (token for token in _TOKEN.finditer(source.text, start) if token[0][0] != "#")
    for key in tokens:
        if key[0] == "]":
            yield key.start(), "]", ""
            continue
        if not _KEY.fullmatch(key[0]):
            raise source.error(f"expected a key, not {shown(key[0])}", source.line_at(key.start()))
        value = next(tokens, None)
        if value is None or value[0] in ("]", '"'):
            cause = f"{shown(key[0])} has no value, or its quote is not closed; is the file truncated?"
            raise source.error(cause, source.line_at(key.start()))
        yield key.start(), key[0], value[0]


def _text(value: str) -> str:
    return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), value.strip('"'))


def _identity(value: str) -> str:
    """Ids are numbers, so 07 is 7, unless they are in quotes."""
    whole = re.fullmatch(r"\+?(-?)0*(\d+)(?:\.0*)?", value)
    return whole[1] + whole[2] if whole else _text(value)


def _graph(source: Source, graph: _Block) -> Parsed:
    def required(block: _Block, key: str) -> str:
        if key not in block.values:
            raise source.error(f"this {block.kind} has no {key}", source.line_at(block.offset))
        return _identity(block.values[key])

    nodes = [part for part in graph.parts if part.kind == "node"]
    index: dict[str, int] = {}
    for node in nodes:
        if (name := required(node, "id")) in index:
            raise source.error(f"a second node with the id {shown(name)}", source.line_at(node.offset))
        index[name] = len(index)
    links = []
    for edge in (part for part in graph.parts if part.kind == "edge"):
        for end in (required(edge, "source"), required(edge, "target")):
            if end not in index:
                cause = f"unknown vertex {shown(end)}: no node has this id"
                raise source.error(cause, source.line_at(edge.offset))
            links.append(index[end])
    names = [_text(node.values.get("label", node.values.get("name", ""))) for node in nodes]
    labels = names_or_ids(source, names, list(index))
    directed = _text(graph.values.get("directed", "0")).lower() not in ("0", "false")
    edges, arcs = ([], links) if directed else (links, [])
    return Parsed(labels, edges, arcs, attributes=by_attribute([node.attributes for node in nodes]))


def _escaped(label: str) -> str:
    return re.sub(r'[^ -~]|["&]', lambda match: f"&#{ord(match[0])};", label)


def write(graph: LabelledGraph) -> str:
    pairs = graph.edges.tolist()
    repeats = len({frozenset(pair) for pair in pairs}) < len(pairs)
    lines = [
        "graph [",
        "  directed 0",
        *(["  multigraph 1"] if repeats else []),
        *(f'  node [ id {index} label "{_escaped(label)}" ]' for index, label in enumerate(graph.labels)),
        *(f"  edge [ source {u} target {v} ]" for u, v in pairs),
        "]\n",
    ]
    return "\n".join(lines)
