"""GraphML, through expat, which gives line numbers and builds no tree. Vertices are labelled by their ids."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError


class _Found(NamedTuple):
    """One top-level <graph>, with those nested in it."""

    line: int
    default: str
    nodes: dict[str, int]
    ends: list[str]
    lines: list[int]
    one_way: list[bool]


def read(source: Source) -> Iterator[Reading]:
    for found in source.each_graph(_Parser(source).graphs):
        try:
            edges = np.array([found.nodes[end] for end in found.ends], np.int64).reshape(-1, 2)
        except KeyError as error:
            line = found.lines[found.ends.index(error.args[0]) // 2]
            raise source.error(f"no <node> has the id {quoted(error.args[0])}", line) from None
        labels, places = label_distinct_names(list(found.nodes))
        arcs = np.array(found.one_way) if found.ends else found.default == "directed"
        said = found.default or np.any(arcs)
        yield Reading(labels, places[edges], arcs if said else None, position=found.line)


class _Parser:
    def __init__(self, source: Source) -> None:
        self.graphs: list[_Found] = []
        self._one_way: list[bool] = []  # the default of each open <graph>
        xml = source.text.lstrip()  # XML forbids anything before its declaration
        self._source, self._in_data = source, 0
        self._skipped = source.line_at(len(source.text) - len(xml)) - 1
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartElementHandler, self._expat.EndElementHandler = self._start, self._end
        self._expat.EntityDeclHandler = self._entity
        try:
            self._expat.Parse(xml.encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            fault = "truncated" if cause.startswith(("no element", "unclosed")) else "damaged"
            raise self._error(f"the XML is {fault}: {cause}") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, line = tag.rpartition(":")[2].lower(), self._expat.CurrentLineNumber + self._skipped
        if tag != "edge" or "source" not in attributes:
            attributes = {key.lower(): value for key, value in attributes.items()}
        try:
            if self._in_data or tag in ("data", "key"):  # an application's own elements may have any name
                self._in_data += 1
            elif tag == "graph":
                default = attributes.get("edgedefault", "").lower()
                self.graphs += [_Found(line, default, {}, [], [], [])] * (not self._one_way)
                self._one_way.append(default == "directed")
            elif tag == "hyperedge":
                raise self._error("hyperedges are not supported")
            elif tag == "node" and self._one_way:
                self.graphs[-1].nodes.setdefault(attributes["id"], len(self.graphs[-1].nodes))
            elif tag == "edge" and self._one_way:
                found, own = self.graphs[-1], attributes.get("directed")
                found.ends.extend((attributes["source"], attributes["target"]))
                found.lines.append(line)
                found.one_way.append(self._one_way[-1] if own is None else own.lower() in ("true", "1"))
        except KeyError as error:
            raise self._error(f"this <{tag}> has no {error.args[0]}") from None

    def _end(self, tag: str) -> None:
        if self._in_data:
            self._in_data -= 1
        elif tag.rpartition(":")[2].lower() == "graph":
            self._one_way.pop()

    def _entity(self, *_: object) -> None:
        raise self._error("XML entities are not supported, since they can expand without limit")

    def _error(self, cause: str) -> InputError:
        return self._source.error(cause, self._expat.CurrentLineNumber + self._skipped)
