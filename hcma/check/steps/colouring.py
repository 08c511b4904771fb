"""A cubic graph with no 3-edge-colouring.

A cubic graph has an even number of vertices. So a Hamiltonian cycle can take two colours in turn, which
leaves the third for the other edges.
"""

from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Problem, Step, edge, require

_WIDEST = 10  # edges in a table, so that none can be enormous


class _Table(NamedTuple):
    """Every 3-edge-colouring of the graph gives `edges` one of the `rows`."""

    edges: list[Edge]
    rows: set[tuple[int, ...]]


def colouring(graph: Problem, step: Step, argument: Argument) -> None:
    """Table v is that of vertex v. The "moves" use up tables and make new ones, until one is empty.

    The move [i, j] joins two tables. The move [i, edges] splits one into those edges and the others.
    """
    require(all(len(near) == 3 for near in graph.neighbours), "the graph is not cubic")
    different = set(permutations(range(3)))
    tables = {v: _Table([edge(v, w) for w in near], different) for v, near in enumerate(graph.neighbours)}
    newest = graph.n - 1
    for first, second in step["moves"]:
        table = tables.pop(first)
        if isinstance(second, list):
            some = {graph.edge(pair) for pair in second}
            made = [_narrowed(table, some), _narrowed(table, set(table.edges) - some)]
        else:
            made = [_joined(table, tables.pop(second))]
        for table in made:
            newest += 1
            tables[newest] = table
    require(not tables[newest].rows, "the last table is not empty")
    argument.say(f"the graph is cubic, and has no 3-edge-colouring: {len(step['moves']):,} moves on tables")


def _column(table: _Table, edges: list[Edge]) -> list[tuple[int, ...]]:
    """Each row's colours for these edges."""
    places = [table.edges.index(pair) for pair in edges]
    return [tuple([row[i] for i in places]) for row in table.rows]


def _narrowed(table: _Table, edges: set[Edge]) -> _Table:
    return _Table(sorted(edges), set(_column(table, sorted(edges))))


def _joined(a: _Table, b: _Table) -> _Table:
    """Rows that agree on the shared edges are put together, and those edges are forgotten."""
    shared = [pair for pair in a.edges if pair in b.edges]
    only_a, only_b = ([pair for pair in table.edges if pair not in shared] for table in (a, b))
    require(len(only_a + only_b) <= _WIDEST, f"a table has over {_WIDEST} edges")
    endings = defaultdict(list)
    for key, ending in zip(_column(b, shared), _column(b, only_b), strict=True):
        endings[key].append(ending)
    beginnings = zip(_column(a, shared), _column(a, only_a), strict=True)
    return _Table(only_a + only_b, {start + ending for key, start in beginnings for ending in endings[key]})
