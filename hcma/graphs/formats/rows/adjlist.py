"""Adjacency lists: each row is a vertex and its neighbours.

networkx writes them as `1 2 3`, which looks like an edge with a weight. Lists with a mark after the vertex,
as in `1: 2 3`, are unmistakable, and `colon_lists.py` parses them. A -1 may end a list.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from hcma.graphs.formats.catalogue import FORMATS
from hcma.graphs.formats.column_names import NODE_KEYS, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_names
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.rows.colon_lists import (
    GraphOfLists,
    NeighbourList,
    graphs_with_colons,
    normalise_to_colons,
)
from hcma.graphs.formats.rows.preamble import Preamble
from hcma.graphs.formats.rows.table import Fit, Row, Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints

_HEADER_OF_NETWORKX = re.compile(r"#.*\n# GMT .*\n#")


def read(source: Source) -> Iterator[Reading]:
    """Read each graph of the file."""
    source.text = unicodedata.normalize("NFC", source.text)  # an accent can be encoded in two ways
    last_line = source.text.rpartition("\n")[2]
    if last_line.strip(" \t;]}"):
        source.notes.append(NO_FINAL_NEWLINE)

    graphs = graphs_with_colons(source) if normalise_to_colons(source) else [_graph_of_plain_rows(source)]
    for graph in source.each_graph([graph for graph in graphs if graph.lists]):
        labels, pairs = pairs_of_lists(source, graph.lists)
        _skip_properties(source, graph.properties)

        first_line = graph.lists[0].line
        if source.several:
            yield Reading(labels, pairs, shape="lists", guessed=True, position=first_line)
        else:
            lines_above = source.text.split("\n", first_line - 1)[:-1]
            offset = sum(len(line) + 1 for line in lines_above)
            yield Preamble(source, Row(first_line, offset, "", [])).reading(labels, pairs, "lists")


def _graph_of_plain_rows(source: Source) -> GraphOfLists:
    """Read rows that have no mark after the vertex. Nothing then shows where a name with spaces ends."""
    table = Table(source)
    graph = GraphOfLists()
    seen = set()
    for row in islice(table.rows(), table.skip_titles(), None):
        vertex, *neighbours = row.fields
        if vertex in seen and not vertex.isdigit():
            cause = f"{quoted(vertex)} has a second row, so it may be only a part of a name"
            source.doubt(cause, row.line, "put names with spaces in double quotes")
        seen.add(vertex)
        graph.lists.append(NeighbourList(row.line, vertex, list(filter(None, neighbours))))

    # Between spaces, a word that has no row may be the second half of a name.
    is_named_as_lists = source.extension in FORMATS["adjlist"].extensions.split()
    if table.delimiter is None and not is_named_as_lists and '"' not in source.text:
        for line, vertex, neighbours in graph.lists:
            name = neighbours[0] if neighbours else vertex
            if name not in seen and name[0].isalpha() and not vertex.isdigit():
                cause = f"{quoted(name)} has no row of its own, so it may be only a part of a name"
                source.doubt(cause, line, "write the rows as `vertex: neighbour, neighbour`")
    return graph


def _skip_properties(source: Source, properties: list[NeighbourList]) -> None:
    """Show the gate those properties that could be a list of neighbours, or a count of the vertices."""
    source.read_as[1:] = ["without its properties"] if properties else []
    for line, name, values in properties:
        if len(values) > 1 or not set(NODE_KEYS).isdisjoint(words_in(name)):
            source.skip(f"the property {quoted(name)}", line, values, note=False)


def pairs_of_lists(source: Source, lists: list[NeighbourList]) -> tuple[Labels, Ints]:
    """The labels, and a pair for each entry of the lists."""
    owners = [row.vertex for row in lists]
    have_rows = set(owners)
    if "-1" not in have_rows and any(row.neighbours[-1:] == ["-1"] for row in lists):
        lists = [row._replace(neighbours=_without_end_mark(row.neighbours)) for row in lists]

    neighbours = [name for row in lists for name in row.neighbours]
    without_row = [name for name in dict.fromkeys(neighbours) if name not in have_rows]
    if without_row:
        _check_vertices_without_row(source, lists, without_row)
    if "" in have_rows:
        raise source.error("the row has no vertex", lists[owners.index("")].line)
    source.check_size(len(lists), len(neighbours) // 2)

    labels, vertices = label_names(owners + neighbours)
    tails = vertices[: len(lists)].repeat([len(row.neighbours) for row in lists])
    heads = vertices[len(lists) :]
    return labels, np.column_stack([tails, heads])


def _without_end_mark(neighbours: list[str]) -> list[str]:
    return neighbours[:-1] if neighbours[-1:] == ["-1"] else neighbours


def _check_vertices_without_row(source: Source, lists: list[NeighbourList], names: list[str]) -> None:
    """Note the vertices that have no row, and doubt them in a file that networkx wrote.

    Lists that give each edge once may well omit the last vertices, but networkx gives every vertex a row.
    """
    word = next((name for name in names if not name.isdigit()), None)
    if word and all(row.vertex.isdigit() for row in lists):
        line = next(row.line for row in lists if word in row.neighbours)
        raise source.error(f"expected a vertex number, found {quoted(word)}", line)

    cause = f"{len(names):,} of the vertices, such as {quoted(names[0])}, have no row of their own"
    if _HEADER_OF_NETWORKX.match(source.text):
        source.doubt(f"{cause}, so the file is truncated or names hold spaces", source.line_of(names[0]))
    source.notes.append(f"{cause}; the file may be truncated, or names may hold spaces")


# Are plain rows lists, or edges with further columns?


def fit(table: Table, suggested: bool) -> Fit:
    """How well the rows fit adjacency lists.

    There are two signs of lists. No vertex begins two rows. And the fields from the third on, which in an
    edge list would be weights, are vertices that have rows of their own.
    """
    rows = table.data_rows
    widths = set(map(len, rows))
    if widths <= {2}:
        return Fit.NONE  # such rows are edges in either case
    if _HEADER_OF_NETWORKX.match(table.source.text) or table.source.extension == "adjlist":
        return Fit.CERTAIN
    if _second_column_is_relation(table):
        return Fit.NONE

    lists = _lists_by_vertex(table)
    has_row = [name in lists for neighbours in lists.values() for name in neighbours[1:]]
    if 2 * sum(has_row) <= len(has_row):
        return Fit.NONE

    is_simple = all(len({vertex, *neighbours}) > len(neighbours) for vertex, neighbours in lists.items())
    if widths == {3} and not (is_simple and all(has_row)):
        return Fit.NONE

    if is_simple and lists.keys() >= set(chain.from_iterable(lists.values())):
        is_symmetric = _is_symmetric(lists)
        has_empty_list = not all(lists.values())  # which no edge list could have

        # Above names, a first row that nothing mentions may be a title as well as a vertex.
        start_is_clear = table.is_numeric or (not table.title_count and len(rows[0]) > 1)
        if start_is_clear and widths != {3} and (is_symmetric or has_empty_list):
            return Fit.CERTAIN
        if is_symmetric:
            return Fit.POSSIBLE
    return Fit.NONE if table.has_header else Fit.POSSIBLE


def _second_column_is_relation(table: Table) -> bool:
    """Whether an arrow or a relation follows each vertex, as in Cytoscape's `a pp b c`.

    That is so if the second column has just one value, or a few words that begin no row.
    """
    rows = [row for row in table.data_rows if len(row) > 1]
    seconds = {row[1] for row in rows}
    if len(rows) < 3 or min(map(len, rows)) < 3:
        return False
    if table.is_numeric:
        return len(seconds) == 1 and max(map(len, rows)) == 3
    return 2 * len(seconds) <= len(rows) and seconds.isdisjoint(row[0] for row in table.data_rows)


def _lists_by_vertex(table: Table) -> dict[str, list[str]]:
    """All the rows as lists, or nothing if a vertex has two rows, or a number has a word as a neighbour."""
    lists: dict[str, list[str]] = {}
    for row in islice(table.rows(), table.title_count, None):
        vertex, *neighbours = row.fields
        is_mixed = vertex.isdigit() and not all(name.lstrip("-").isdigit() for name in neighbours)
        if not vertex or vertex in lists or is_mixed:
            return {}
        lists[vertex] = _without_end_mark(neighbours)
    return lists


def _is_symmetric(lists: dict[str, list[str]]) -> bool:
    sets = {vertex: set(neighbours) for vertex, neighbours in lists.items()}
    return all(vertex in sets[name] for vertex, neighbours in lists.items() for name in neighbours)
