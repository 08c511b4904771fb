"""Graphviz's DOT. Vertices are labelled by their ids.

`_Parser` descends recursively through this part of the language's grammar:

    graph      [strict] (graph | digraph) [name] { statement ... }
    statement  operand -- operand ... [attributes]   or   (graph | node | edge) [attributes]
    operand    [subgraph [name]] { statement ... }   or   name, name, ...   or   name = value

An edge between two subgraphs joins every vertex of one to every vertex of the other. Attributes say only how
to draw the graph, so they change nothing. Those that make the picture differ from the graph get a note.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise, product

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.drawings import Arrowheads, arrowheads_in_graphviz, note_arrowheads, without_groups
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError

_TOKEN = re.compile(
    r"(?:\s++|/\*(?s:.*?)\*/|//.*|\#.*)*+"  # white space and comments, which are passed over
    r"(?:(?P<symbol>--|->|[{}\[\];,=:+]|(?:strict|(?:di|sub)?graph|node|edge)(?![\w\x80-\U0010ffff]))"
    r'|"(?P<string>(?:[^"\\]++|\\(?s:.))*+)"'
    r"|(?P<html><)"
    r"|(?P<word>[a-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*+|-?(?:\d++\.?\d*+|\.\d++)(?![\w.]))"
    r"|(?P<other>\S++|\Z))",
    re.I | re.A,
)
_ANGLE_BRACKET = re.compile("[<>]")
_NAME = "a name"
_END = "the end of the file"
_MAX_DEPTH = 100

Members = dict[int, None]  # a set of vertices that keeps its order
Attributes = dict[str, str]


@dataclass
class _Graph:
    """What the parser has found of one graph."""

    line: int
    is_directed: bool
    index_of: dict[str, int] = field(default_factory=dict)
    ends: list[int] = field(default_factory=list)  # the tail and the head of each edge in turn
    subgraphs: dict[tuple[int, str], Members] = field(default_factory=dict)  # by parent and name
    arrowheads: set[Arrowheads] = field(default_factory=set)
    misleading_attributes: set[str] = field(default_factory=set)


def read(source: Source) -> Iterator[Reading]:
    for graph in source.each_graph(_Parser(source).graphs()):
        yield _reading(source, graph)


def _reading(source: Source, graph: _Graph) -> Reading:
    """Leave out a node that has a cluster's name. In Graphviz's fdp it stands for the cluster's box."""
    nodes = list(graph.index_of)
    clusters = {name for _, name in graph.subgraphs if name.startswith("cluster") and name in graph.index_of}
    names = without_groups(nodes, clusters, (nodes[end] for end in graph.ends), source)

    ends = np.array(graph.ends, np.int64)
    if clusters:
        ends = np.searchsorted([graph.index_of[name] for name in names], ends)

    note_arrowheads(graph.arrowheads, source)
    for attribute in sorted(graph.misleading_attributes):
        source.notes.append(f"skipped {attribute}, which changes only the drawing")

    labels, vertices = label_distinct_names(names)
    return Reading(labels, vertices[ends].reshape(-1, 2), graph.is_directed, position=graph.line)


class _Tokens:
    """The file's tokens, one at a time.

    `kind` describes the next token: it is the keyword or the punctuation itself, or `_NAME`, or `_END`.
    `value` is that token's text, and `offset` is where it ends.
    """

    kind: str
    value: str

    def __init__(self, source: Source) -> None:
        self._source = source
        self.offset = 0
        self.advance()

    def advance(self) -> None:
        """Move on to the next token."""
        match = _TOKEN.match(self._source.text, self.offset)
        assert match and match.lastgroup  # the group `other` matches anything
        group = match.lastgroup
        self.offset = match.end()
        self.value = match[group]

        if group == "symbol":
            self.kind = self.value.lower()
        elif group == "html":
            self._finish_html()
        elif group == "other":
            self.kind = "" if self.value else _END
        else:
            self.kind = _NAME
            self.value = self.value.replace("\\\n", "").replace('\\"', '"')

    def _finish_html(self) -> None:
        """An HTML string runs to the > that matches its first <."""
        text = self._source.text
        depth = 1
        for bracket in _ANGLE_BRACKET.finditer(text, self.offset):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                self.kind = _NAME
                self.value = text[self.offset : bracket.start()]
                self.offset = bracket.end()
                return
        self.kind = _END

    def take(self, kind: str) -> bool:
        """Pass over the next token if it is of this kind."""
        if self.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            raise self.unexpected(kind if kind == _NAME else f"`{kind}`")

    def name(self) -> str:
        """Take a name. It may be written as several strings with + between them."""
        name = self.value
        self.expect(_NAME)
        while self.take("+"):
            name += self.value
            self.expect(_NAME)
        return name

    def unexpected(self, wanted: str) -> InputError:
        found = f"{_END}, so it is truncated" if self.kind == _END else quoted(self.value)
        return self._source.error_at(self.offset, f"expected {wanted}, found {found}")


class _Parser:
    """Has a method for each rule of the grammar.

    In these, `members` gathers the vertices of the graph or subgraph that is being read, and `defaults`
    holds the attributes that its statements `edge [...]` have set so far.
    """

    _graph: _Graph

    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = _Tokens(source)

    def graphs(self) -> list[_Graph]:
        """Parse the whole file."""
        tokens = self._tokens
        graphs = []
        line = 1
        counted_to = 0
        while tokens.kind != _END:
            line += self._source.text.count("\n", counted_to, tokens.offset)
            counted_to = tokens.offset

            tokens.take("strict")
            is_directed = tokens.take("digraph")
            if not is_directed:
                tokens.expect("graph")
            if tokens.kind == _NAME:
                tokens.name()

            self._graph = _Graph(line, is_directed)
            self._statements({}, {}, depth=0)
            graphs.append(self._graph)
        return graphs

    def _statements(self, members: Members, defaults: Attributes, depth: int) -> None:
        """Parse a pair of braces."""
        tokens = self._tokens
        if depth > _MAX_DEPTH:
            raise self._source.error_at(tokens.offset, f"subgraphs are nested more than {_MAX_DEPTH} deep")

        tokens.expect("{")
        while not tokens.take("}"):
            if tokens.take("edge"):
                defaults = defaults | self._attributes()
            elif tokens.kind in ("graph", "node", ";"):
                tokens.advance()
                self._attributes()
            else:
                self._nodes_or_edges(members, defaults, depth)

    def _nodes_or_edges(self, members: Members, defaults: Attributes, depth: int) -> None:
        """Parse one operand, or a chain of them such as `a -- b -- {c d}`."""
        tokens = self._tokens
        graph = self._graph
        operator = "->" if graph.is_directed else "--"

        operands = [self._operand(members, defaults, depth)]
        while tokens.take(operator):
            operands.append(self._operand(members, defaults, depth))
        if tokens.kind in ("--", "->"):
            raise tokens.unexpected(f"`{operator}` in a {'digraph' if graph.is_directed else 'graph'}")

        for tails, heads in pairwise(operands):
            self._source.count_implied(len(tails) * len(heads))
            graph.ends += chain.from_iterable(product(tails, heads))

        attributes = self._attributes()
        if len(operands) > 1 and (attributes or defaults):
            graph.arrowheads.add(arrowheads_in_graphviz(graph.is_directed, defaults | attributes))

    def _operand(self, members: Members, defaults: Attributes, depth: int) -> Members:
        """The vertices of a subgraph, or those between commas. `name = value` has none."""
        tokens = self._tokens
        if tokens.kind in ("subgraph", "{"):
            return self._subgraph(members, defaults, depth)

        index_of = self._graph.index_of
        vertices: Members = {}
        while not vertices or tokens.take(","):
            name = tokens.name()
            if tokens.take("="):
                tokens.name()
                break

            vertex = index_of.setdefault(name, len(index_of))
            vertices[vertex] = None
            members[vertex] = None
            while tokens.take(":"):  # a port says only where on the node's outline the edge ends
                tokens.name()
        return vertices

    def _subgraph(self, members: Members, defaults: Attributes, depth: int) -> Members:
        """The vertices of a subgraph. One with a name may be opened again, and keeps those that it had."""
        tokens = self._tokens
        subgraphs = self._graph.subgraphs
        tokens.take("subgraph")
        name = tokens.name() if tokens.kind == _NAME else f"\0{len(subgraphs)}"

        vertices = subgraphs.setdefault((id(members), name), {})
        known = len(vertices)
        self._statements(vertices, defaults, depth + 1)

        new_vertices = islice(reversed(vertices), len(vertices) - known)
        members.update(dict.fromkeys(new_vertices))
        return vertices

    def _attributes(self) -> Attributes:
        """Parse any lists such as `[color=red, dir=none]`."""
        tokens = self._tokens
        attributes: Attributes = {}
        while tokens.take("["):
            while not tokens.take("]"):
                key = tokens.name()
                attributes[key] = tokens.name() if tokens.take("=") else ""
                if tokens.kind in (",", ";"):
                    tokens.advance()

            if "invis" in attributes.get("style", ""):
                self._graph.misleading_attributes.add("style=invis")
            self._graph.misleading_attributes |= attributes.keys() & {"lhead", "ltail"}
        return attributes
