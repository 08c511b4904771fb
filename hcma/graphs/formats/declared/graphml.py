"""GraphML. Vertices are labelled by their ids.

The file is parsed with expat, which gives line numbers and builds no tree. Each top-level <graph> is one
graph. A <node> that holds a <graph> is a group: it is no vertex, and the nodes inside it are. An edge that
ends at a port is an edge of the port's node. Hyperedges and references to other files are refused.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from hcma.graphs.formats.column_names import KINDS_OF_EDGE, means_directed
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.drawings import Arrowheads, note_arrowheads, without_groups
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError

_REFUSED_ELEMENTS = {
    "hyperedge": "hyperedges are not supported",
    "locator": "a <locator> leaves a part of the graph in another file; put that part in its place",
    "include": "an <include> leaves a part of the graph in another file; put that part in its place",
}
_OTHER_XML_FORMATS = {"graph": "XGMML", "gxl": "GXL", "svg": "an SVG picture", "mxfile": "draw.io's format"}


@dataclass
class _Graph:
    """A top-level <graph>, together with the graphs that are nested in it."""

    line: int
    default_is_arc: bool | None
    nodes: list[str] = field(default_factory=list)
    groups: set[str] = field(default_factory=set)
    ends: list[str] = field(default_factory=list)  # the source and the target of each edge in turn
    edge_lines: list[int] = field(default_factory=list)
    is_arc: list[bool | None] = field(default_factory=list)  # None if nothing declares the direction
    arrowheads: set[Arrowheads] = field(default_factory=set)


def read(source: Source) -> Iterator[Reading]:
    for graph in source.each_graph(_Parser(source).parse()):
        yield _reading(source, graph)


def _reading(source: Source, graph: _Graph) -> Reading:
    """Look up the ends of the edges among the nodes, which may come before or after them."""
    nodes = dict.fromkeys(graph.nodes)
    if len(nodes) < len(graph.nodes):
        source.notes.append("some nodes have the same id, and were read as one vertex")

    names = without_groups(nodes, graph.groups, graph.ends, source)
    index_of = {name: index for index, name in enumerate(names)}
    try:
        ends = np.array([index_of[end] for end in graph.ends], np.int64)
    except KeyError as error:
        (unknown,) = error.args
        line = graph.edge_lines[graph.ends.index(unknown) // 2]
        raise source.error(f"no <node> has the id {quoted(unknown)}", line) from None

    note_arrowheads(graph.arrowheads, source)
    labels, vertices = label_distinct_names(names)
    reading = Reading(labels, vertices[ends].reshape(-1, 2), graph.default_is_arc, position=graph.line)

    if graph.is_arc and (graph.default_is_arc is not None or True in graph.is_arc):
        return reading._replace(arcs=np.array(graph.is_arc, np.bool_))
    return reading


class _Parser:
    """Gathers the graphs as expat reports the start and the end of each element."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._graphs: list[_Graph] = []
        self._edge_defaults: list[bool | None] = []  # for each open <graph>, whether its edges are arcs
        self._open_node: str | None = None
        self._is_in_edge = False
        self._depth_in_data = 0

        self._xml = source.text.lstrip()  # XML forbids even a blank line before its declaration
        self._blank_lines = source.line_at(len(source.text) - len(self._xml)) - 1
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartElementHandler = self._start_root
        self._expat.EndElementHandler = self._end
        self._expat.EntityDeclHandler = self._refuse_entity

    def parse(self) -> list[_Graph]:
        try:
            self._expat.Parse(self._xml.encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            fault = "truncated" if cause.startswith(("no element", "unclosed")) else "damaged"
            raise self._error(f"the XML is {fault}: {cause}") from None
        return self._graphs

    def _start_root(self, tag: str, attributes: dict[str, str]) -> None:
        """Other XML formats have <node> and <edge> too, but declare directions in other ways."""
        name = _local_name(tag)
        if name != "graphml" and "edgedefault" not in attributes:
            other = _OTHER_XML_FORMATS.get(name, f"XML that begins with <{name[:40]}>")
            raise self._error(f"this looks like {other}; save the graph as an edge list or GraphML")

        self._expat.StartElementHandler = self._start
        self._start(tag, attributes)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle the start of any element but the root."""
        # Names are put in lower case. For speed, that is skipped for an edge that is already spelt so.
        if tag != "edge" or "source" not in attributes:
            tag = _local_name(tag)
            attributes = {key.lower(): value for key, value in attributes.items()}

        try:
            if self._depth_in_data or tag in ("data", "key"):
                self._start_data(tag, attributes)
            elif tag in ("edge", "node") and not self._edge_defaults:
                raise self._error(f"this <{tag}> is outside any <graph>")
            elif tag == "edge":
                self._start_edge(attributes)
            elif tag == "node":
                self._start_node(attributes)
            elif tag == "graph":
                self._start_graph(attributes)
            elif tag in _REFUSED_ELEMENTS:
                raise self._error(_REFUSED_ELEMENTS[tag])
        except KeyError as error:
            raise self._error(f"this <{tag}> has no {error.args[0]}") from None

    def _start_graph(self, attributes: dict[str, str]) -> None:
        """Begin a new graph, or else a group within the current one."""
        is_nested = bool(self._edge_defaults)
        is_arc = self._edge_defaults[-1] if is_nested else None
        declared = attributes.get("edgedefault", "").strip().lower()
        if declared:
            if declared not in KINDS_OF_EDGE:
                raise self._error(f"edgedefault must be directed or undirected, not {quoted(declared)}")
            is_arc = KINDS_OF_EDGE[declared]

        if not is_nested:
            self._graphs.append(_Graph(self._line(), is_arc))
        elif self._open_node is not None:
            self._graphs[-1].groups.add(self._open_node)
        self._open_node = None
        self._edge_defaults.append(is_arc)

    def _start_node(self, attributes: dict[str, str]) -> None:
        graph = self._graphs[-1]
        if self._open_node is not None:  # some writers nest nodes with no <graph> between
            graph.groups.add(self._open_node)

        self._open_node = attributes["id"]
        graph.nodes.append(self._open_node)
        if attributes.get("yfiles.foldertype") in ("group", "folder"):
            graph.groups.add(self._open_node)

    def _start_edge(self, attributes: dict[str, str]) -> None:
        is_arc = self._edge_defaults[-1]
        if "directed" in attributes:
            is_arc = means_directed(attributes["directed"])
            if is_arc is None:
                raise self._error(f"directed must be true or false, not {quoted(attributes['directed'])}")

        graph = self._graphs[-1]
        graph.ends += (attributes["source"], attributes["target"])
        graph.edge_lines.append(self._expat.CurrentLineNumber + self._blank_lines)
        graph.is_arc.append(is_arc)
        self._is_in_edge = True

    def _start_data(self, tag: str, attributes: dict[str, str]) -> None:
        """An application's own elements may have any name. Only yEd's <y:Arrows> is of interest."""
        self._depth_in_data += 1
        if tag == "arrows" and self._is_in_edge:
            graph = self._graphs[-1]
            at_tail = attributes.get("source", "none") != "none"
            at_head = attributes.get("target", "none") != "none"
            graph.arrowheads.add(Arrowheads(graph.is_arc[-1], at_tail, at_head))

    def _end(self, tag: str) -> None:
        if self._depth_in_data:
            self._depth_in_data -= 1
            return

        name = tag if tag == "edge" else _local_name(tag)
        if name == "edge":
            self._is_in_edge = False
        elif name == "node":
            self._open_node = None
        elif name == "graph":
            self._edge_defaults.pop()

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("XML entities are not supported, since they can expand without limit")

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._blank_lines

    def _error(self, cause: str) -> InputError:
        return self._source.error(cause, self._line())


def _local_name(tag: str) -> str:
    """An element's name in lower case, without the prefix of its namespace."""
    return tag.rpartition(":")[2].lower()
