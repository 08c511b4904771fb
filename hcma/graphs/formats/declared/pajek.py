"""Pajek: `*Vertices n`, then edges, arcs, lists of either, or a matrix."""

import re
from collections.abc import Iterator
from html import unescape

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.matrices import is_asymmetric, one_triangle
from hcma.graphs.formats.raw.numbers import IntegerRows, Integers, read_decimals
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints

_SECTION = re.compile(r"^[ \t]*\*(\w+)(.*)", re.M)
_COUNTS = re.compile(r"\s+(\d{1,100})(?:\s+(\d{1,100}))?\s*", re.A)
_VERTEX = re.compile(r'\s*(\d{1,18})(?:\s+(?:"(.*?)"(?!\S)|(\S+))|\s*$)', re.A)
_PAIR = re.compile(r"^([ \t]*+\S++[ \t]++\S++)[ \t].*", re.M)
_HALF_EDGE = re.compile(r"^[ \t]*+\S++[ \t]*+$", re.M)


def read(source: Source) -> Iterator[Reading]:
    before, *parts = _SECTION.split(re.sub(r"(?m)^[ \t]*[%#].*", "", source.text))
    if before.strip():
        source.notes.append(f"skipped {quoted(before)} as a title")
    n, side, names, line, aside = -1, 0, [], before.count("\n") + 1, False
    sections: list[tuple[Ints, bool]] = []  # the pairs of each, and whether they are arcs
    for word, rest, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        match keyword := word.lower():
            case "network" if n < 0:
                aside = False
            case "partition" | "vector" | "permutation" | "cluster" | "hierarchy":
                aside = True
                source.notes.append(f"skipped *{word} on line {line}, which holds no edges")
            case "vertices" if aside:
                pass
            case "vertices" if n < 0 and (counts := _COUNTS.fullmatch(rest)):
                n, side = int(counts[1]), int(counts[2] or 0)
                source.check_size(n, line=line)
                names = _names(source, body, line, n)
            case "edges" | "arcs" | "edgeslist" | "arcslist" if n >= 0:
                pairs = (_lists if keyword.endswith("list") else _pairs)(source, body, line, n)
                sections.append((pairs, keyword[0] == "a"))
            case "matrix" if n >= 0:
                pairs = _matrix(source, body, line, n, side)
                one_way = not side and (source.directed or is_asymmetric(n, pairs))
                sections.append((pairs if one_way else one_triangle(pairs), one_way))
            case _:
                wanted = "one `*Vertices <count>`, then *Edges or *Arcs"
                raise source.error(f"expected {wanted}, found {quoted('*' + word + rest)}", line)
        line += body.count("\n")
    if not sections:
        raise source.error("the file has no *Edges or *Arcs, so it is truncated or is not Pajek's", line)
    ends, kinds = zip(*sections, strict=True)
    source.notes += [NO_FINAL_NEWLINE] * source.text[-1].isdigit()
    labels, places = label_distinct_names(names) if len(set(names)) == n else (range(1, n + 1), np.arange(n))
    yield Reading(labels, places[np.concatenate(ends)], all(kinds) or np.repeat(kinds, list(map(len, ends))))


def _names(source: Source, body: str, first_line: int, n: int) -> list[str]:
    names = {}
    for line, text in enumerate(body.split("\n"), first_line):
        if text.strip():
            if not (vertex := _VERTEX.match(text)) or not 1 <= int(vertex[1]) <= n:
                raise source.error(f"expected a vertex in 1..{n} and its name, found {quoted(text)}", line)
            # igraph writes a quote as &#34;
            name = re.sub(r"&#\d{1,7};", lambda code: unescape(code[0]), vertex[2] or vertex[3] or vertex[1])
            names[int(vertex[1])] = name
    return [names[vertex] for vertex in sorted(names)]


def _pairs(source: Source, body: str, line: int, n: int) -> Ints:
    if half := _HALF_EDGE.search(body):
        cause = f"expected an edge of two vertex numbers, found {quoted(half[0])}; is the file truncated?"
        raise source.error(cause, line + body.count("\n", 0, half.start()))
    numbers = Integers(source, _PAIR.sub(lambda pair: pair[1], body), line)
    numbers.check_vertices(n)
    return numbers.values.reshape(-1, 2) - 1


def _lists(source: Source, body: str, line: int, n: int) -> Ints:
    rows = IntegerRows(source, line, body)
    rows.numbers.check_vertices(n)
    values, sizes = rows.numbers.values - 1, rows.sizes[rows.sizes > 0]
    starts = sizes.cumsum() - sizes
    return np.column_stack([values[starts].repeat(sizes - 1), np.delete(values, starts)])


def _matrix(source: Source, body: str, line: int, n: int, side: int) -> Ints:
    """With two modes, the rows are the first `side` vertices and the columns the others."""
    shape = (side, n - side) if side else (n, n)
    cells = read_decimals(source, body, line)
    if min(shape) < 0 or len(cells) != shape[0] * shape[1]:
        raise source.error(f"the matrix is truncated or damaged: it is not {shape[0]} x {shape[1]}", line)
    pairs: Ints = np.argwhere(cells.reshape(shape)) + np.array([0, side])
    return pairs
