"""Graphviz's DOT. Vertices are labelled by their ids; attributes only say how to draw them."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise, product

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError

_TOKEN = re.compile(
    r"(?:\s++|/\*(?s:.*?)\*/|//.*|\#.*)*+"
    r"(?:(?P<mark>--|->|[{}\[\];,=:+]|(?:strict|(?:di|sub)?graph|node|edge)(?![\w\x80-\U0010ffff]))"
    r'|"(?P<text>(?:[^"\\]++|\\(?s:.))*+)"|(?P<html><)'
    r"|(?P<word>[a-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*+|-?(?:\d++\.?\d*+|\.\d++)(?![\w.]))"
    r"|(?P<other>\S++|\Z))",
    re.I | re.A,
)
_NAME, _END = "a name", "the end of the file"
_DEEPEST = 100

Members = dict[int, None]  # vertices, in order


def read(source: Source) -> Iterator[Reading]:
    parser, graphs, line, counted = _Parser(source), [], 1, 0
    while parser.kind != _END:
        line, counted = line + source.text.count("\n", counted, parser.at), parser.at
        graphs.append(parser.graph(line))
    for reading, misleading in source.each_graph(graphs):
        source.notes += [f"skipped {what}, which changes only the drawing" for what in misleading]
        yield reading


class _Parser:
    """`kind` is the next token: a keyword, a mark, or a name, which is then in `value`."""

    def __init__(self, source: Source) -> None:
        self._source, self.at = source, 0
        self._advance()

    def graph(self, line: int) -> tuple[Reading, list[str]]:
        self._vertices: dict[str, int] = {}
        self._ends: list[int] = []
        self._misleading: dict[str, None] = {}
        self._subgraphs: dict[tuple[int, str], Members] = {}  # by parent and name, since one may be reopened
        self._take("strict")
        self._arcs = self._take("digraph") or not self._expect("graph")
        if self.kind == _NAME:
            self._name()
        self._statements({}, 0)
        labels, places = label_distinct_names(list(self._vertices))
        pairs = places[np.array(self._ends, np.int64).reshape(-1, 2)]
        return Reading(labels, pairs, self._arcs, position=line), list(self._misleading)

    def _statements(self, members: Members, depth: int) -> None:
        join = "->" if self._arcs else "--"
        if depth > _DEEPEST:
            raise self._source.error_at(self.at, f"subgraphs are nested more than {_DEEPEST} deep")
        self._expect("{")
        while not self._take("}"):
            if not any(map(self._take, ("graph", "node", "edge", ";"))):
                groups = [self._group(members, depth)]
                while self._take(join):
                    groups.append(self._group(members, depth))
                if self.kind in ("--", "->"):
                    raise self._error(f"`{join}` in a {'di' * self._arcs}graph")
                for tails, heads in pairwise(groups):
                    self._source.count_implied(len(tails) * len(heads))
                    self._ends += chain.from_iterable(product(tails, heads))
            while self._take("["):
                self._attributes()

    def _group(self, members: Members, depth: int) -> Members:
        """A subgraph, or vertices between commas. `name = value` gives none."""
        group: Members = {}
        if self._take("subgraph") or self.kind == "{":
            key = (id(members), self._name() if self.kind == _NAME else f"\0{len(self._subgraphs)}")
            known = len(group := self._subgraphs.setdefault(key, group))
            self._statements(group, depth + 1)
            members.update(dict.fromkeys(islice(reversed(group), len(group) - known)))
            return group
        while not group or self._take(","):
            name = self._name()
            if self._take("="):
                self._name()
                break
            vertex = self._vertices.setdefault(name, len(self._vertices))
            group[vertex] = members[vertex] = None
            while self._take(":"):  # a port
                self._name()
        return group

    def _attributes(self) -> None:
        plain = ("forward",) if self._arcs else ("none", "both")
        while not self._take("]"):
            key, value = self._name(), self._name() if self._take("=") else ""
            if (key == "dir" and value not in plain) or (key == "style" and value.startswith("invis")):
                self._misleading[f"{key}={value[:20]}"] = None
            any(map(self._take, ",;"))

    def _name(self) -> str:
        parts: list[str] = []
        while not parts or self._take("+"):
            parts.append(self.value)
            self._expect(_NAME)
        return "".join(parts)

    def _take(self, kind: str) -> bool:
        if found := self.kind == kind:
            self._advance()
        return found

    def _expect(self, kind: str) -> bool:
        if not self._take(kind):
            raise self._error(kind if kind == _NAME else f"`{kind}`")
        return True

    def _error(self, wanted: str) -> InputError:
        found = f"{_END}, so it is truncated" if self.kind == _END else quoted(self.value)
        return self._source.error_at(self.at, f"expected {wanted}, found {found}")

    def _advance(self) -> None:
        match = _TOKEN.match(text := self._source.text, self.at)
        assert match and match.lastgroup
        group, self.at = match.lastgroup, match.end()
        self.value: str = match[group].replace("\\\n", "").replace('\\"', '"')
        self.kind: str = self.value.lower() if group == "mark" else _NAME
        if group == "other":
            self.kind = "" if self.value else _END
        elif group == "html":
            depth, self.kind = 1, _END
            for bracket in re.compile("[<>]").finditer(text, self.at):
                if not (depth := depth + (1 if bracket[0] == "<" else -1)):
                    self.kind, self.value, self.at = _NAME, text[self.at : bracket.start()], bracket.end()
                    break
