"""GML, the Graph Modelling Language. Vertices take their labels if these all differ, and else their ids.

A file is a list of keys with values, and a value in square brackets is such a list again:

    graph [ directed 1  node [ id 1 label "a" ]  node [ id 2 ]  edge [ source 1 target 2 ] ]

Two extensions can change the graph. Gephi gives an edge its own `directed`, and yEd marks the box around a
group with `isGroup`.
"""

import re
from collections.abc import Iterator
from html import unescape
from typing import Any

import numpy as np

from hcma.graphs.formats.column_names import means_directed
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.drawings import Arrowheads, note_arrowheads, without_groups
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source

_GAP = r"(?:\s++|#.*+)*+"
_VALUE = r'"[^"]*+"|[^\s\[\]"#]++'
_ITEM = re.compile(rf"{_GAP}(?:(?P<key>[^\W\d][\w.-]*+){_GAP}(?P<value>\[|{_VALUE})|(?P<other>\]|\S++|\Z))")
_ENTITY = re.compile(r"&#?\w{1,10};")
_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_NO_ARROW = ("none", "0")


class _Block(dict[str, list[Any]]):
    """The content of one pair of brackets. For each key, in lower case, it has the values in order.

    A value is a `_Block` or the text of a string or a number.
    """

    __slots__ = ("offset",)
    offset: int

    def blocks(self, key: str) -> list["_Block"]:
        return [value for value in self.get(key, ()) if isinstance(value, _Block)]

    def text(self, key: str) -> str | None:
        """The key's first value, unless that is a block."""
        values = self.get(key)
        return _decoded(values[0]) if values and isinstance(values[0], str) else None


def read(source: Source) -> Iterator[Reading]:
    graphs = _parse(source).blocks("graph")
    for number, graph in enumerate(source.each_graph(graphs), 1):
        yield _reading(source, graph)._replace(position=number)


def _parse(source: Source) -> _Block:
    """The whole file as one block."""
    block = _Block()
    outer_blocks = []
    for item in _ITEM.finditer(source.text):
        key, value, other = item.groups()
        if value == "[":
            inner = _Block()
            inner.offset = item.start("key")
            block.setdefault(key.lower(), []).append(inner)
            outer_blocks.append(block)
            block = inner
        elif key:
            block.setdefault(key.lower(), []).append(value)
        elif other == "]" and outer_blocks:
            block = outer_blocks.pop()
        elif other and (not outer_blocks or "]" in source.text[item.end() :]):
            cause = f"the file is not valid GML: expected a key and a value, found {quoted(other)}"
            raise source.error_at(item.end(), cause)
        elif outer_blocks:
            raise source.error("the file is truncated: a `[` is never closed", source.last_line())
    return block


def _decoded(value: str) -> str:
    """A string without its quotes, line breaks and entities, or a whole number in its plainest spelling."""
    if not value.startswith('"'):
        return str(int(value)) if _INTEGER.fullmatch(value) else value

    text = value[1:-1]
    if "\n" in text:
        text = " ".join(line.strip() for line in text.split("\n"))
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text) if "&" in text else text


def _reading(source: Source, graph: _Block) -> Reading:
    """The vertices and edges of one block `graph`."""
    if "hyperedge" in graph:
        raise source.error("hyperedges are not supported", source.line_of("hyperedge"))

    nodes = _nodes_by_id(source, graph)
    edges = graph.blocks("edge")
    ends = [_end(source, edge, key, nodes) for edge in edges for key in ("source", "target")]

    groups = {node_id for node_id, node in nodes.items() if node.text("isgroup") in ("1", "true")}
    ids = without_groups(nodes, groups, ends, source)
    index_of = {node_id: index for index, node_id in enumerate(ids)}
    pairs = np.array([index_of[end] for end in ends], np.int64).reshape(-1, 2)

    names = [name for node_id in ids if (name := nodes[node_id].text("label")) is not None]
    labels, vertices = label_distinct_names(names if len(set(names)) == len(ids) else ids)

    default = _is_directed(source, graph, None)
    is_arc = [_is_directed(source, edge, default) for edge in edges]
    note_arrowheads(_arrowheads(edges, is_arc), source)
    if set(is_arc) <= {default}:
        return Reading(labels, vertices[pairs], default)
    return Reading(labels, vertices[pairs], np.array(is_arc, np.bool_))


def _nodes_by_id(source: Source, graph: _Block) -> dict[str, _Block]:
    """The graph's nodes. A graph inside a node is refused, since GML does not say what it would mean."""
    nodes = {}
    for block in [graph, *graph.blocks("node")]:
        nested_keys = ("graph",) if block is graph else ("graph", "node", "edge")
        if any(map(block.blocks, nested_keys)):
            raise source.error_at(block.offset, "nested graphs are not supported in GML; save it as GraphML")

    for node in graph.blocks("node"):
        node_id = node.text("id")
        if node_id is None:
            raise source.error_at(node.offset, "the file is not valid GML: this node has no id")
        if node_id in nodes:
            raise source.error_at(node.offset, f"two nodes have the id {quoted(node_id)}")
        nodes[node_id] = node
    return nodes


def _end(source: Source, edge: _Block, key: str, nodes: dict[str, _Block]) -> str:
    """The id of an edge's source or target."""
    node_id = edge.text(key)
    if node_id is None or len(edge[key]) > 1:
        raise source.error_at(edge.offset, f"the file is not valid GML: an edge needs exactly one {key}")
    if node_id not in nodes:
        raise source.error_at(edge.offset, f"this edge has the undefined {key} {quoted(node_id)}")
    return node_id


def _is_directed(source: Source, block: _Block, default: bool | None) -> bool | None:
    if "directed" not in block:
        return default

    meanings = {means_directed(_decoded(str(value))) for value in block["directed"]}
    if None in meanings or len(meanings) > 1:
        raise source.error_at(block.offset, "`directed` must be either 0 or 1")
    return meanings.pop()


def _arrowheads(edges: list[_Block], is_arc: list[bool | None]) -> Iterator[Arrowheads]:
    """How the edges that have `graphics` are drawn. GML, yEd and Cytoscape each have their own keys."""
    for edge, edge_is_arc in zip(edges, is_arc, strict=True):
        for graphics in edge.blocks("graphics"):
            arrow = graphics.text("arrow")
            at_source = graphics.text("sourcearrow") or graphics.text("source_arrow") or "none"
            at_target = graphics.text("targetarrow") or graphics.text("target_arrow") or "none"

            at_tail = arrow in ("first", "both") or at_source not in _NO_ARROW
            at_head = arrow in ("last", "both") or at_target not in _NO_ARROW
            yield Arrowheads(edge_is_arc, at_tail, at_head)
