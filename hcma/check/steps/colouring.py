"""The step "colouring": a cubic graph has no 3-edge-colouring.

Theorem. The edges of a Hamiltonian cubic graph can be given three colours so that all three meet at each
vertex.

Proof. A cubic graph has an even number of vertices. So the cycle's edges can take two colours in turn, and
the remaining edge at each vertex takes the third. The observation is Tait's, from 1880.

The step shows that there is no such colouring with *tables*. A table has some edges as its columns, and its
rows include the colours that any 3-edge-colouring of the whole graph gives to those edges. The table of a
vertex has its three edges, and the six orders of the colours. Two operations make new tables from old ones:

- A *projection* keeps only some of the columns.
- A *join* puts together each two rows, one from each of two tables, that agree on the columns that the tables
  share. It then drops those columns.

Both keep the row of every colouring. So if a table has no rows, then there is no colouring.
"""

from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Problem, Step, edge, require

_MOST_COLUMNS = 10  # So no table has more than 3 ** 10 rows.

Colours = tuple[int, ...]


class _Table(NamedTuple):
    edges: list[Edge]
    rows: set[Colours]


def colouring(graph: Problem, step: Step, argument: Argument) -> None:
    """Check that the step's "moves" end with a table that has no rows.

    Table v is that of vertex v, and each new table takes the next number. The move [i, j] joins two tables.
    The move [i, edges] projects a table on those edges, and then on its other edges. A move uses up the
    tables that it reads.
    """
    require(all(len(neighbours) == 3 for neighbours in graph.neighbours), "the graph is not cubic")
    all_different = set(permutations(range(3)))
    tables = {}
    for v, neighbours in enumerate(graph.neighbours):
        tables[v] = _Table([edge(v, w) for w in neighbours], all_different)

    newest = graph.n - 1
    for number, operand in step["moves"]:
        table = tables.pop(number)
        if isinstance(operand, list):
            chosen = {graph.edge(pair) for pair in operand}
            others = set(table.edges) - chosen
            new_tables = [_projection(table, sorted(chosen)), _projection(table, sorted(others))]
        else:
            new_tables = [_join(table, tables.pop(operand))]
        for new_table in new_tables:
            newest += 1
            tables[newest] = new_table

    require(not tables[newest].rows, "the last table is not empty")
    argument.say(f"the graph is cubic, and has no 3-edge-colouring: {len(step['moves']):,} moves on tables")


def _colours_of(table: _Table, edges: list[Edge]) -> list[Colours]:
    """Return each row's colours for these edges. The rows come in the same order in every call."""
    columns = [table.edges.index(pair) for pair in edges]
    return [tuple([row[column] for column in columns]) for row in table.rows]


def _projection(table: _Table, edges: list[Edge]) -> _Table:
    return _Table(edges, set(_colours_of(table, edges)))


def _join(left: _Table, right: _Table) -> _Table:
    """Put together the rows that agree on the shared edges, and drop those edges."""
    shared = [pair for pair in left.edges if pair in right.edges]
    only_left = [pair for pair in left.edges if pair not in shared]
    only_right = [pair for pair in right.edges if pair not in shared]
    require(len(only_left + only_right) <= _MOST_COLUMNS, f"a table has over {_MOST_COLUMNS} edges")

    # For each colouring of the shared edges, these are the ways in which the right table completes it.
    completions = defaultdict(list)
    for on_shared, on_right in zip(_colours_of(right, shared), _colours_of(right, only_right), strict=True):
        completions[on_shared].append(on_right)

    left_rows = zip(_colours_of(left, shared), _colours_of(left, only_left), strict=True)
    rows = {on_left + on_right for on_shared, on_left in left_rows for on_right in completions[on_shared]}
    return _Table(only_left + only_right, rows)
