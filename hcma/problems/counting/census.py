"""Counts the cycles of whole blocks of graph6, sparse6 and digraph6 lines, without a `Graph` for each.

A kernel decodes each line into the bit masks that `small.py` takes. It restates paths and digraphs as
`directions.Restatement` does.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.problems.counting.small import GAVE_UP, MAX_VERTICES, count_each
from hcma.problems.streams.decode import IN_ARCS, decode, is_two_way
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel, lean_kernel, lowest_bit

# Python gets a chance to see Ctrl-C after each batch of this many lines.
_LINES_PER_BATCH = 1024

# A block with fewer lines than this is not worth loading the kernels for.
_MIN_LINES = 16

# A graph that takes more steps than this is left to the general methods.
_STEPS_PER_GRAPH = 500_000


class Counted(NamedTuple):
    """Neighbouring lines of a stream, with their counts.

    Line i is `block[starts[i]:starts[i + 1]]`. Row i of `shapes` has its graph's numbers of vertices and of
    edges, and whether it is directed.
    """

    block: bytes
    starts: Ints
    counts: Ints
    shapes: Ints


def counted_lines(block: bytes, path: bool, expects_arcs: bool, cap: int | None) -> Iterator[Counted | bytes]:
    """Yield runs of counted lines and, in between, each line that needs the reader or the general methods.

    If the user `expects_arcs`, an undirected graph is left to the reader, which remarks on it. A count above
    `cap` is just some number above it.
    """
    text = np.frombuffer(block, np.uint8)
    line_starts = np.append(0, np.flatnonzero(text == ord("\n")) + 1)
    lines = len(line_starts) - 1
    if lines < _MIN_LINES:
        yield from block.splitlines(keepends=True)
        return

    for first in range(0, lines, _LINES_PER_BATCH):
        starts = line_starts[first : first + _LINES_PER_BATCH + 1]
        shapes, sizes, neighbours, forced, answers_per_cycle = _restate(text, starts, path, expects_arcs)
        cycles = count_each(sizes, neighbours, forced, _STEPS_PER_GRAPH, cap)
        counts = cycles * answers_per_cycle

        begin = 0
        for end in [*np.flatnonzero(cycles == GAVE_UP).tolist(), len(counts)]:
            if begin < end:
                yield Counted(block, starts[begin : end + 1], counts[begin:end], shapes[begin:end])
            if end < len(counts):
                yield block[starts[end] : starts[end + 1]]
            begin = end + 1


@kernel
def _restate(text: Array, starts: Ints, path: bool, expects_arcs: bool) -> tuple[Ints, ...]:
    """Turn each line into an undirected graph whose cycles stand for the answers.

    Returns the `shapes` of `Counted`, the three arrays that `count_each` takes, and the number of answers
    that each cycle stands for. A line that cannot be counted here gets the size 0.
    """
    lines = len(starts) - 1
    shapes = np.zeros((lines, 3), np.int64)
    sizes = np.zeros(lines, np.int64)
    neighbours = np.zeros((lines, MAX_VERTICES), np.int64)
    forced = np.zeros((lines, MAX_VERTICES), np.int64)
    answers_per_cycle = np.ones(lines, np.int64)
    decoded = np.zeros(2 * IN_ARCS, np.int64)

    for line in range(lines):
        n, edges, directed = decode(text, starts[line], starts[line + 1] - 1, decoded)
        if edges < 0 or (expects_arcs and not directed):
            continue
        shapes[line, 0] = n
        shapes[line, 1] = edges
        shapes[line, 2] = directed

        if directed and is_two_way(decoded, n):
            directed = False
            answers_per_cycle[line] = 2

        with_hub = n + 1 if path else n
        size = 2 * with_hub if directed else with_hub
        if size > MAX_VERTICES:
            continue
        sizes[line] = size

        if path:
            _add_hub(decoded, n)
        if directed:
            _split_vertices(decoded, with_hub, neighbours[line], forced[line])
        else:
            for vertex in range(size):
                neighbours[line, vertex] = decoded[vertex]

    return shapes, sizes, neighbours, forced, answers_per_cycle


@lean_kernel
def _add_hub(successors: Ints, n: int) -> None:
    """Add a vertex n that is joined to all others, in both directions."""
    for vertex in range(n):
        successors[vertex] |= 1 << n
    successors[n] = (1 << n) - 1


@lean_kernel
def _split_vertices(successors: Ints, n: int, neighbours: Ints, forced: Ints) -> None:
    """Split each vertex v of a digraph into an entry v and an exit n + v, which a forced edge joins."""
    for entry in range(n):
        exit_vertex = n + entry
        forced[entry] = 1 << exit_vertex
        forced[exit_vertex] = 1 << entry

        entries = successors[entry] | 1 << entry
        neighbours[exit_vertex] = entries
        while entries:
            neighbours[lowest_bit(entries)] |= 1 << exit_vertex
            entries &= entries - 1
