"""JSON: node-link data (networkx, d3, Cytoscape, Graphviz), or any of Python's containers, under any keys."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

from hcma.graphs.formats.column_names import EDGE_ATTRIBUTES, EDGE_KEYS, NODE_KEYS, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_names
from hcma.graphs.formats.objects.containers import Parts, listed, parts_of
from hcma.graphs.formats.reading import Labels, Reading, VertexCount
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError

_ORDER = re.compile(r"n|order|(n |num |number of )?(nodes|vertices)|(node|vertex) (count|size)")
_VERTICES = (*NODE_KEYS, "V")
_POINTS = {*_VERTICES, "coords", "coordinates", "points", "pos", "positions", "cities", "locations"}
_IDS = ("id", "key", "name", "label")
_LISTS = re.compile("adj|neighbo", re.I)
_GAP = re.compile(r"\s*+")


def read(source: Source) -> Iterator[Reading]:
    try:
        values = _values(source)
        if len(values) > 1 and not all(_is_graph(each) or _nests(each) for each in values):
            values = [values]  # a row a line
        values = [graph for value in values for graph in _graphs(value)]
        for place, value in source.each_graph(list(enumerate(values, 1))):
            del source.read_as[1:]
            yield _reading(source, value)._replace(position=place)
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None


def _values(source: Source) -> list[Any]:
    def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(value := dict(items)) < len(items):
            key = Counter(key for key, _ in items).most_common(1)[0][0]
            raise source.error(f"the key {quoted(key)} occurs twice in one object, so a value would be lost")
        return value

    text = (re.sub(r"(?m)^```\w*$", "", source.text) if "```" in source.text else source.text).rstrip()
    decoder, at = json.JSONDecoder(object_pairs_hook=without_repeats), 0
    values: list[Any] = []
    try:
        while not values or at < len(text):
            value, at = decoder.raw_decode(text, _GAP.match(text, at).end())  # type: ignore[union-attr]
            values.append(value)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text) or error.msg.startswith("Unterminated")
        cause = "truncated" if cut else f"not valid: {error.msg.lower()}"
        raise source.error(f"the JSON is {cause}", error.lineno) from None
    except ValueError:
        raise source.error("the JSON holds too long a number") from None
    return values


def _graphs(value: Any) -> list[Any]:
    """The items of a list of graphs, or else the value alone."""
    (items,) = value.values() if isinstance(value, dict) and len(value) == 1 else [value]
    return items if _nests(items) and _is_graph(items[0]) and not _key_of_edges(value) else [value]


def _is_graph(value: Any) -> bool:
    """In a way that no one edge or record is."""
    if isinstance(value, dict):
        return bool(_key_of_edges(value)) or _names_its_keys(value)
    return isinstance(value, list) and len(value) > 2 and all(isinstance(row, list) for row in value)


def _reading(source: Source, value: Any) -> Reading:
    around: dict[str, Any] = {}  # the fields beside the edges, and beside whatever holds them
    key = ""
    if isinstance(value, dict) and "_subgraph_cnt" in value:
        value = _from_graphviz(source, value)
    while inner := _key_of_edges(value) or _wrapper(source, value):
        around |= {name: field for name, field in value.items() if name != inner}
        key, value = inner, value[inner]
        source.read_as += [f"under {key!r}"] * (key not in EDGE_KEYS)
        if isinstance(value, list) and len(value) == 1 and _key_of_edges(value[0]):
            value = value[0]
    if not isinstance(value, list | dict):
        raise source.error("expected node-link data, a dict of neighbours, a list of edges or a matrix")
    given = next((around.pop(name) for name in _VERTICES if isinstance(around.get(name), list | dict)), None)
    nodes, has_ids = _nodes(source, given or [])
    parts = _parts(source, value, key, nodes)
    if parts.shape == "matrix" and isinstance(parts.nodes, range) and len(nodes) == len(parts.nodes):
        parts = Parts([], [nodes[end] for end in parts.ends], "matrix")
    names = [end if type(end) is str else _name(source, end) for end in (*parts.nodes, *parts.ends)]
    names = names if given is None else _resolved(source, nodes, has_ids, names)
    labels, vertices = label_names(nodes + names)
    edges = "node-link" if key in EDGE_KEYS else "edges"
    source.read_as.insert(1, {"edges": edges, "lists": "neighbours", "matrix": "matrix"}[parts.shape])
    said = (each.get("directed") for each in [around, *around.values()] if isinstance(each, dict))
    declared = next((each for each in said if isinstance(each, bool)), None)
    arcs = parts.arcs if parts.arcs is not None else key == "arcs" or declared
    for other in (other for other in EDGE_KEYS if isinstance(around.get(other), list) and around[other]):
        raise source.error(f"there are both {key!r} and {other!r}; keep one")
    pairs = vertices[len(nodes) + len(parts.nodes) :].reshape(-1, 2)
    _skip(source, around, labels, names[len(parts.nodes) :])
    counts = [around[name] for name in around if _counts_vertices(name)]
    order = next((VertexCount(count) for count in counts if type(count) is int), None)
    return Reading(labels, pairs, arcs, parts.shape, given is None, order)


def _parts(source: Source, value: Any, key: str, nodes: list[str]) -> Parts:
    if isinstance(value, dict):  # a list that spells a key is that vertex
        nested = {key: ends for key, ends in value.items() if _nests(ends)}
        named = {key: [_as_key(value, end) for end in ends] for key, ends in nested.items()}
        return parts_of(value | named, source)
    sizes = {len(row) if isinstance(row, list) else -1 for row in value}
    lists = bool(_LISTS.search(key))
    if lists and len(nodes) == len(value) > 0 and -1 not in sizes and sizes != {len(nodes)}:
        return listed(nodes, (_nodes(source, row)[0] for row in value))
    parts = parts_of(list(map(_unwrapped, value)) if -1 in sizes else value, source, lists)
    if parts.shape == "edges" and sizes == {3} and len(value) < 4 and key not in ("", *EDGE_KEYS):
        source.doubt(f"{quoted(key)} may hold a matrix, two columns, or edges with weights", columns=["1,2"])
    return parts


def _key_of_edges(value: Any) -> str:
    """A vertex may be called `edges` as well, but then its list holds plain names."""
    fields = value if isinstance(value, dict) else {}
    keys = [key for key in EDGE_KEYS if _nests(fields.get(key)) or fields.get(key) == []]
    return max(keys, key=lambda key: bool(value[key]), default="")


def _nests(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], dict | list)


def _wrapper(source: Source, value: Any) -> str:
    """The one key that holds a graph, unless the dict is itself a table or lists neighbours."""
    if not isinstance(value, dict) or {"columns", "data"} <= value.keys() or "schema" in value:
        return ""
    keys = [key for key, inner in value.items() if _key_of_edges(inner)]
    if not keys and not _names_its_keys(value):
        keys = [key for key, inner in value.items() if key not in _POINTS and _holds_graph(inner)]
    if len(keys) > 1:
        raise source.error(f"both {quoted(keys[0])} and {quoted(keys[1])} may hold the edges; keep one")
    return keys[0] if keys else ""


def _holds_graph(value: Any) -> bool:
    if not isinstance(value, dict):
        return _nests(value)
    inside = (isinstance(each, list) or _holds_graph(each) for each in value.values())
    return any(inside) or _names_its_keys(value)


def _names_its_keys(value: dict[str, Any]) -> bool:
    """Whether some key is another's neighbour, alone or with a weight."""
    if not all(isinstance(ends, list | dict) for ends in value.values()):
        return False
    entries = ((key, _as_key(value, end)) for key, ends in value.items() for end in ends)
    firsts = ((key, end[:1] if isinstance(end, list) else [end]) for key, end in entries)
    return any(str(name) != key and str(name) in value for key, first in firsts for name in first)


def _as_key(value: dict[str, Any], end: Any) -> Any:
    return name if isinstance(end, list) and (name := f"({', '.join(map(str, end))})") in value else end


def _counts_vertices(key: str) -> bool:
    return bool(_ORDER.fullmatch(" ".join(words_in(key))))


def _skip(source: Source, fields: dict[str, Any], labels: Labels, ends: list[str]) -> None:
    """Hand the other fields to the gate, but for those that only repeat vertices or edges."""
    known, edges = set(map(str, labels if fields else ())), set[frozenset[str]]()
    inner = (each.items() for each in fields.values() if isinstance(each, dict))
    for name, field in chain(fields.items(), (item for item in chain(*inner) if _counts_vertices(item[0]))):
        if type(field) is int and name.lower() not in EDGE_ATTRIBUTES:
            source.skip(f"the key {quoted(name)}", words=[str(field)], note=False)
        elif isinstance(field, list) and field and name.lower().rstrip("s") not in EDGE_ATTRIBUTES:
            if all(isinstance(row, dict) for row in field):
                field = [next((row[key] for key in _IDS if key in row), None) for row in field]
            words = [] if known.issuperset(map(str, field)) else list(map(str, field))
            if name not in _POINTS and all(isinstance(row, list) and len(row) == 2 for row in field):
                edges = edges or set(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))
                new = (row for row in field if frozenset(map(str, row)) not in edges)
                words = [*{str(end) for row in new for end in row}]
            source.skip(f"the key {quoted(name)}", words=words, note=bool(words))


def _from_graphviz(source: Source, value: dict[str, Any]) -> dict[str, Any]:
    """Its objects are the subgraphs and then the nodes. An edge gives their places in that list."""
    try:
        names = [each["name"] for each in value.get("objects", [])]
        ends = [(names[each["tail"]], names[each["head"]]) for each in value.get("edges", [])]
        edges = [{"source": tail, "target": head} for tail, head in ends]
        return {"nodes": names[value["_subgraph_cnt"] :], "edges": edges, "directed": value.get("directed")}
    except (TypeError, LookupError):
        raise source.error("this is Graphviz's JSON, but its objects or edges are damaged") from None


def _nodes(source: Source, listed: Any) -> tuple[list[str], bool]:
    """Their names, and whether those are ids. Without ids, d3 refers to a node by its place."""
    nodes = list(map(_unwrapped, listed))
    if not any(isinstance(node, dict) for node in nodes):
        return [_name(source, node) for node in nodes], True
    for key in _IDS:
        if all(isinstance(node, dict) and key in node for node in nodes):
            return [_name(source, node[key]) for node in nodes], key == "id"
    return list(map(str, range(len(nodes)))), True


def _resolved(source: Source, nodes: list[str], has_ids: bool, ends: list[str]) -> list[str]:
    known, places = set(nodes), {str(at): name for at, name in enumerate(nodes)}
    if len(known) < len(nodes):
        raise source.error("two nodes have ids that are spelt alike")
    by_name, by_place = known.issuperset(ends), all(end in places for end in ends)
    if by_name and by_place and not has_ids and any(places[end] != end for end in ends):
        raise source.error("the edges may give the nodes' names, or their places; give each node an 'id'")
    if by_name:
        return ends
    if by_place and (not has_ids or known.isdisjoint(places)):
        return [places[end] for end in ends]
    raise source.error(f"no node has the id {quoted(next(end for end in ends if end not in known))}")


def _unwrapped(item: Any) -> Any:
    """Cytoscape keeps a node's or an edge's fields under `data`."""
    wrapped = isinstance(item, dict) and "id" not in item and "source" not in item
    return item["data"] if wrapped and isinstance(item.get("data"), dict) else item


def _name(source: Source, value: Any) -> str:
    """Keys are always text, so 1 and "1" are one vertex. A list was a tuple before it was saved."""
    if isinstance(value, list):
        return f"({', '.join(_name(source, each) for each in value)})"
    if value is None or isinstance(value, dict) or (isinstance(value, float) and not math.isfinite(value)):
        raise source.error(f"expected the name of a vertex, found {quoted(json.dumps(value))}")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
