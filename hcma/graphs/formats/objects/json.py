"""JSON, and JSON Lines.

JSON has no one form for a graph. This module parses the file, and descends through any outer keys until it
reaches the container of the edges, which `containers.py` reads. The keys that it passed on the way may list
the nodes, count them, or declare directions. The rest go to the gate as skipped parts.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from hcma.graphs.formats.column_names import EDGE_ATTRIBUTES, EDGE_KEYS, NODE_KEYS, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.drawings import note_arrowheads, without_groups
from hcma.graphs.formats.labels import label_names
from hcma.graphs.formats.objects import json_dialects as dialects
from hcma.graphs.formats.objects.containers import parts_of
from hcma.graphs.formats.objects.json_dialects import Fields
from hcma.graphs.formats.objects.json_nodes import (
    ID_KEYS,
    fields_of,
    name_of,
    names_of_nodes,
    resolve_references,
)
from hcma.graphs.formats.objects.parts import Parts, parts_of_lists
from hcma.graphs.formats.reading import Labels, Reading, VertexCount
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError

_VERTEX_KEYS = (*NODE_KEYS, "V")
_POINT_KEYS = {*_VERTEX_KEYS, "coords", "coordinates", "points", "pos", "positions", "cities", "locations"}
_COUNT_KEY = re.compile(r"n|order|(n |num |number of )?(nodes|vertices)|(node|vertex) (count|size)")
_NEIGHBOUR_KEY = re.compile("adj|neighbo", re.I)
_CODE_FENCE = re.compile(r"^```\w*$", re.M)
_NOT_SPACE = re.compile(r"\S|\Z")


class _Located(NamedTuple):
    """The container of a graph's edges, and where it was found."""

    container: Any
    keys: list[str]  # those that lead to it, from the outside in
    fields: Fields  # all the other keys that were met on the way


def read(source: Source) -> Iterator[Reading]:
    try:
        values = _parse(source)
        if len(values) > 1 and not all(_is_graph(value) or _is_nested_list(value) for value in values):
            values = [values]  # each line is only one row or edge

        graphs = [graph for value in values for graph in _graphs_of(value)]
        for number, (graph, keys) in enumerate(source.each_graph(graphs), 1):
            del source.read_as[1:]
            located = _locate_edges(source, dialects.as_node_link(source, graph), keys)
            yield _reading(source, located)._replace(position=number)
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None


def _parse(source: Source) -> list[Any]:
    """The file's JSON values, of which there may be several."""

    def dict_without_repeats(items: list[tuple[str, Any]]) -> Fields:
        value = dict(items)
        if len(value) < len(items):
            ((key, _),) = Counter(key for key, _ in items).most_common(1)
            raise source.error(f"the key {quoted(key)} occurs twice in one object, so a value would be lost")
        return value

    text = _CODE_FENCE.sub("", source.text) if "```" in source.text else source.text
    text = text.rstrip()
    decoder = json.JSONDecoder(object_pairs_hook=dict_without_repeats)
    values: list[Any] = []
    offset = 0
    try:
        while not values or offset < len(text):
            start = next(_NOT_SPACE.finditer(text, offset)).start()
            value, offset = decoder.raw_decode(text, start)
            values.append(value)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        is_cut_short = error.pos >= len(text) or error.msg.startswith("Unterminated")
        cause = "truncated" if is_cut_short else f"not valid: {error.msg.lower()}"
        raise source.error(f"the JSON is {cause}", error.lineno) from None
    except ValueError:
        raise source.error("the JSON holds too long a number") from None
    return values


# Finding the graphs, and the edges of each


def _graphs_of(value: Any) -> list[tuple[Any, list[str]]]:
    """The items of a list of graphs, or else the value alone. Each comes with the key that it was under."""
    keys = list(value) if isinstance(value, dict) and len(value) == 1 else []
    items = value[keys[0]] if keys else value
    if _is_nested_list(items) and _is_graph(items[0]) and not _key_of_edges(value):
        return [(item, keys) for item in items]
    return [(value, [])]


def _is_graph(value: Any) -> bool:
    """Whether the value is a whole graph, and cannot be a single edge or record."""
    if isinstance(value, dict):
        return bool(_key_of_edges(value)) or _lists_own_keys(value)
    return isinstance(value, list) and len(value) > 2 and all(isinstance(row, list) for row in value)


def _is_nested_list(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], dict | list)


def _locate_edges(source: Source, value: Any, outer_keys: list[str]) -> _Located:
    """Descend to the container of the edges."""
    keys = list(outer_keys)
    fields: Fields = {}
    while key := _key_of_edges(value) or _key_of_graph(source, value):
        keys.append(key)
        fields |= {name: field for name, field in value.items() if name != key}
        if key not in EDGE_KEYS:
            source.read_as.append(f"under {key!r}")

        value = value[key]
        if isinstance(value, list) and len(value) == 1 and _key_of_edges(value[0]):
            (value,) = value

    if keys[-1:] == ["hyperedges"]:
        raise source.error("hyperedges are not supported")
    if not isinstance(value, list | dict):
        raise source.error("expected node-link data, a dict of neighbours, a list of edges or a matrix")
    return _Located(value, keys, fields)


def _key_of_edges(value: Any) -> str | None:
    """A key such as `edges`. A vertex may have that name too, but then its list holds plain names."""
    if not isinstance(value, dict):
        return None
    keys = [key for key in EDGE_KEYS if _is_nested_list(value.get(key)) or value.get(key) == []]
    return max(keys, key=lambda key: bool(value[key]), default=None)


def _key_of_graph(source: Source, value: Any) -> str | None:
    """The one key that holds a graph. There is none if the dict is itself a table, or lists neighbours."""
    if not isinstance(value, dict) or {"columns", "data"} <= value.keys() or "schema" in value:
        return None

    keys = [key for key, inner in value.items() if _key_of_edges(inner)]
    if not keys and _is_nested_list(value.get("hyperedges")):
        return "hyperedges"
    if not keys and not _lists_own_keys(value):
        keys = [key for key, inner in value.items() if key not in _POINT_KEYS and _may_hold_graph(inner)]
    if len(keys) > 1:
        raise source.error(f"both {quoted(keys[0])} and {quoted(keys[1])} may hold the edges; keep one")
    return keys[0] if keys else None


def _may_hold_graph(value: Any) -> bool:
    if not isinstance(value, dict):
        return _is_nested_list(value)
    return any(
        isinstance(inner, list) or _may_hold_graph(inner) for inner in value.values()
    ) or _lists_own_keys(value)


def _lists_own_keys(value: Fields) -> bool:
    """Whether some key is another key's neighbour, alone or with a weight as in ["b", 3]."""
    if not all(isinstance(neighbours, list | dict) for neighbours in value.values()):
        return False

    for key, neighbours in value.items():
        for entry in neighbours:
            neighbour = _as_key(value, entry)
            if isinstance(neighbour, list) and neighbour:
                neighbour = neighbour[0]
            if str(neighbour) != key and str(neighbour) in value:
                return True
    return False


def _as_key(value: Fields, entry: Any) -> Any:
    """A list such as [0, 1] is the vertex "(0, 1)" if the dict has that key. Other entries stay."""
    if not isinstance(entry, list):
        return entry
    name = f"({', '.join(map(str, entry))})"
    return name if name in value else entry


# Reading one graph


def _reading(source: Source, located: _Located) -> Reading:
    """Combine the edges with the nodes and with what the other keys declare."""
    container, keys, fields = located
    key = keys[-1] if keys else ""
    for other in EDGE_KEYS:
        if isinstance(fields.get(other), list) and fields[other]:
            raise source.error(f"there are both {key!r} and {other!r}; keep one")

    node_key = next((name for name in _VERTEX_KEYS if isinstance(fields.get(name), list | dict)), None)
    listed = fields[node_key] if node_key else []
    node_records = list(listed.values()) if isinstance(listed, dict) else listed
    edge_records = _records_in(container)
    dialects.refuse_unsupported(source, fields, node_records, edge_records)

    other_fields = {name: field for name, field in fields.items() if name != node_key}
    arcs = dialects.declared_direction(source, other_fields)
    if arcs is None and key == "arcs":
        arcs = True
    if arcs is None:
        arcs = dialects.default_direction(source, keys, fields, edge_records)
    dialects.complete_directions(edge_records, arcs)

    nodes, are_ids = names_of_nodes(source, listed)
    parts = _parts(source, edge_records or container, key, nodes)
    names = [end if type(end) is str else name_of(source, end) for end in (*parts.nodes, *parts.ends)]
    if node_key:
        names = resolve_references(source, nodes, are_ids, names)
        groups = dialects.find_groups(source, fields, node_records, nodes, names)
        nodes = without_groups(nodes, groups, names, source)

    labels, vertices = label_names(nodes + names)
    pairs = vertices[len(nodes) + len(parts.nodes) :].reshape(-1, 2)
    source.read_as.insert(1, _description(parts, key))
    _skip_fields(source, other_fields, labels, ends=names[len(parts.nodes) :])
    note_arrowheads(dialects.arrowheads_of(edge_records, arcs), source)

    return Reading(
        labels,
        pairs,
        arcs if parts.arcs is None else parts.arcs,
        parts.shape,
        guessed=node_key is None,
        vertex_count=_vertex_count(other_fields),
    )


def _records_in(container: Any) -> list[Fields]:
    """The fields of each edge, if the container is a list of records. Otherwise the list is empty."""
    if isinstance(container, list) and all(isinstance(row, dict) for row in container):
        return list(map(fields_of, container))
    return []


def _parts(source: Source, container: Any, key: str, nodes: list[str]) -> Parts:
    """Read the container. Its rows may belong to the `nodes`, if there is one for each."""
    if isinstance(container, dict):
        with_tuples = {
            vertex: [_as_key(container, entry) for entry in neighbours]
            for vertex, neighbours in container.items()
            if _is_nested_list(neighbours)
        }
        return parts_of(container | with_tuples, source)

    widths = {len(row) if isinstance(row, list) else None for row in container}
    called_lists = bool(_NEIGHBOUR_KEY.search(key))
    if called_lists and len(nodes) == len(container) > 0 and None not in widths and widths != {len(nodes)}:
        return parts_of_lists(nodes, (names_of_nodes(source, row)[0] for row in container))

    parts = parts_of(container, source, called_lists)
    if parts.shape == "edges" and widths == {3} and len(container) < 4 and key not in ("", *EDGE_KEYS):
        cause = f"{quoted(key)} may hold a matrix, two columns, or edges with weights"
        source.doubt(cause, edit="call it 'edges' if each row is one", columns=[])
    if parts.shape == "matrix" and isinstance(parts.nodes, range) and len(nodes) == len(parts.nodes):
        return Parts([], [nodes[end] for end in parts.ends], "matrix")
    return parts


def _description(parts: Parts, key: str) -> str:
    if parts.shape == "edges":
        return "node-link" if key in EDGE_KEYS else "edges"
    return "neighbours" if parts.shape == "lists" else "matrix"


# The other keys


def _counts_vertices(key: str) -> bool:
    return bool(_COUNT_KEY.fullmatch(" ".join(words_in(key))))


def _vertex_count(fields: Fields) -> VertexCount | None:
    for key, field in fields.items():
        if type(field) is int and _counts_vertices(key):
            return VertexCount(field)
    return None


def _skip_fields(source: Source, fields: Fields, labels: Labels, ends: list[str]) -> None:
    """Hand the unread numbers and lists to the gate, which looks among them for vertices and counts."""
    items = list(fields.items())
    for field in fields.values():
        if isinstance(field, dict):
            items += [(key, inner) for key, inner in field.items() if _counts_vertices(key)]

    vertices = set(map(str, labels)) if fields else set()
    edges: set[frozenset[str]] = set()
    for key, field in items:
        if type(field) is int and key.lower() not in EDGE_ATTRIBUTES:
            source.skip(f"the key {quoted(key)}", words=[str(field)], note=False)
        elif isinstance(field, list) and field and key.lower().rstrip("s") not in EDGE_ATTRIBUTES:
            if key not in _POINT_KEYS and all(isinstance(row, list) and len(row) == 2 for row in field):
                edges = edges or set(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))
                words = _ends_of_new_pairs(field, edges)
            else:
                words = _names_unless_known(field, vertices)
            source.skip(f"the key {quoted(key)}", words=words, note=bool(words))


def _ends_of_new_pairs(pairs: list[list[Any]], edges: set[frozenset[str]]) -> list[str]:
    """A list of pairs that are all edges, such as a solution, adds nothing to the graph."""
    spelt = (frozenset(map(str, pair)) for pair in pairs)
    return list({end for pair in spelt if pair not in edges for end in pair})


def _names_unless_known(items: list[Any], vertices: set[str]) -> list[str]:
    """A list of names that are all vertices, such as a tour, adds nothing to the graph."""
    if all(isinstance(item, dict) for item in items):
        items = [next((item[key] for key in ID_KEYS if key in item), None) for item in items]
    names = list(map(str, items))
    return [] if vertices.issuperset(names) else names
