"""Node-link JSON, as networkx and D3 write it: a list of `nodes`, and one of `links` or `edges`.

networkx's reader invents a vertex for an unknown end, so it misreads links that give places in `nodes`.
"""

import json
import re
from typing import Any

from ftfvs.formats.parsed import Parsed, Value, by_attribute, names_or_ids, numbered, shown
from ftfvs.formats.text import Source
from ftfvs.instance import LabelledGraph

_ENDS = (("source", "target"), ("from", "to"))


def is_node_link(source: Source) -> bool:
    return bool(re.match(r'\s*\{\s*"', source.text) and re.search(r'"(?:links|edges)"\s*:\s*\[', source.text))


def parse(source: Source) -> list[Parsed]:
    try:
        data = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        cause = f"broken or truncated JSON: {getattr(error, 'msg', 'it is too large or too deep')}"
        raise source.error(cause, getattr(error, "lineno", 1)) from None
    for wrapper in ("elements", "graph"):  # of Cytoscape, and of the JSON Graph Format
        if isinstance(data, dict) and "nodes" not in data and isinstance(data.get(wrapper), dict):
            data = {**data, **data[wrapper]}
    lists = [data[key] for key in ("links", "edges") if key in data] if isinstance(data, dict) else []
    if len(lists) != 1 or not isinstance(lists[0], list) or not isinstance(data.get("nodes"), list):
        raise source.error("node-link JSON needs a list of `nodes`, and one list of `links` or `edges`", 1)
    nodes = [_fields(node) if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
    ends = [end for number, link in enumerate(lists[0], start=1) for end in _ends(source, link, number)]
    labels, links = _resolve(source, nodes, ends)
    if any(re.search("[\ud800-\udfff]", label) for label in labels):
        raise source.error("a label holds half of a surrogate pair, which is no character")
    attributes = by_attribute([_attributes(node) for node in nodes])
    edges, arcs = ([], links) if data.get("directed") is True else (links, [])
    return [Parsed(labels, edges, arcs, attributes=attributes)]


def _fields(item: dict[str, Any]) -> dict[str, Any]:
    return {**item, **item["data"]} if isinstance(item.get("data"), dict) else item


def _attributes(node: dict[str, Any]) -> dict[str, Value]:
    return {key: value for key, value in node.items() if key != "id" and isinstance(value, str | int | float)}


def _ends(source: Source, link: Any, number: int) -> list[Any]:
    if isinstance(link, list) and len(link) >= 2:
        return link[:2]
    for keys in _ENDS if isinstance(link, dict) else ():
        if all(key in _fields(link) for key in keys):
            ends = [_fields(link)[key] for key in keys]
            return [end.get("id", end.get("index")) if isinstance(end, dict) else end for end in ends]
    raise source.error(f"link {number} has no `source` and `target`")


def _label(value: Any) -> str:
    """networkx writes a tuple as a list."""
    return str(tuple(value) if isinstance(value, list) else value)


def _resolve(source: Source, nodes: list[dict[str, Any]], ends: list[Any]) -> tuple[list[str], list[int]]:
    """The labels, and the vertex of each end. The ends are all ids, or else all places in `nodes`."""
    key = next((key for key in ("id", "key", "name", "label") if all(key in node for node in nodes)), None)
    places = numbered(len(nodes), 0)
    names = [_label(node[key]) for node in nodes] if key else places
    by_place = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    index = {name: vertex for vertex, name in enumerate(names)}
    unknown = next((_label(end) for end in ends if _label(end) not in index), None)
    # Before networkx 2.0, links gave places even where the nodes had ids.
    typed_alike = key in ("id", "key") and all(type(node[key]) is int for node in nodes)
    if by_place and (unknown is not None or not typed_alike):
        if ends and key in ("id", "key") and names != places:
            source.note("the links give numbers that are no ids; read them as places in `nodes`, from 0")
        return names_or_ids(source, names, places), ends
    if len(index) < len(names):
        twice = next(name for vertex, name in enumerate(names) if index[name] != vertex)
        raise source.error(f"a second node with the {key} {shown(twice)}")
    if unknown is not None:
        raise source.error(f"unknown vertex {shown(unknown)}: no node has this id")
    return names, [index[_label(end)] for end in ends]


def write(graph: LabelledGraph) -> str:
    pairs = graph.edges.tolist()
    data = {
        "directed": False,
        "multigraph": len({frozenset(pair) for pair in pairs}) < len(pairs),
        "graph": {},
        "nodes": [{"id": label} for label in graph.labels],
        "edges": [{"source": graph.labels[u], "target": graph.labels[v]} for u, v in pairs],
    }
    return json.dumps(data, ensure_ascii=False) + "\n"
