"""Counts for whole blocks of graph6, sparse6 and digraph6 lines, with no `Graph` for any."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.problems.counting.small import GAVE_UP, MOST_VERTICES, count_each
from hcma.problems.streams.decode import INTO, decode
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel, lowest_bit

_LINES = 1024  # between two chances for Ctrl-C
_FEW_LINES = 16  # are not worth loading a kernel for
_STEPS = 500_000


class Counted(NamedTuple):
    """Neighbouring lines of a stream. Line i is `block[starts[i]:starts[i + 1]]`."""

    block: bytes
    starts: Ints
    counts: Ints
    shapes: Ints  # each graph's vertices, its edges, and whether they are arcs


def counted_lines(block: bytes, path: bool, arcs: bool, cap: int | None) -> Iterator[Counted | bytes]:
    """Runs of counted lines, and by itself each line that needs the reader or the other methods.

    `arcs` says that the user expects digraphs. A count above `cap` is just some number above it.
    """
    text = np.frombuffer(block, np.uint8)
    bounds = np.append(0, np.flatnonzero(text == ord("\n")) + 1)
    if len(bounds) <= _FEW_LINES:
        yield from block.splitlines(keepends=True)
        return
    for at in range(0, len(bounds) - 1, _LINES):
        starts = bounds[at : at + _LINES + 1]
        shapes, sizes, near, must = _posed(text, starts, path, arcs)
        counts, begin = count_each(sizes, near, must, _STEPS, cap), 0
        for end in [*np.flatnonzero(counts == GAVE_UP).tolist(), len(counts)]:
            if begin < end:
                yield Counted(block, starts[begin : end + 1], counts[begin:end], shapes[begin:end])
            if end < len(counts):
                yield block[starts[end] : starts[end + 1]]
            begin = end + 1


@kernel
def _posed(text: Array, starts: Ints, path: bool, arcs: bool) -> tuple[Ints, Ints, Ints, Ints]:
    """`Question.undirected_cycle` on bit sets, with v + n for the exit of v. Size 0 marks a line to skip."""
    lines = len(starts) - 1
    shapes, sizes = np.zeros((lines, 3), np.int64), np.zeros(lines, np.int64)
    near, must = np.zeros((lines, MOST_VERTICES), np.int64), np.zeros((lines, MOST_VERTICES), np.int64)
    read = np.zeros(2 * INTO, np.int64)
    for g in range(lines):
        n, edges, directed = decode(text, starts[g], starts[g + 1] - 1, read)
        size = (n + path) * (1 + directed)
        if edges < 0 or size > MOST_VERTICES or (arcs and not directed):
            continue
        shapes[g, 0], shapes[g, 1], shapes[g, 2], sizes[g] = n, edges, directed, size
        if path:
            for v in range(n):
                read[v] |= 1 << n
            read[n] = (1 << n) - 1
            n += 1
        for v in range(n):
            if not directed:
                near[g, v] = read[v]
                continue
            must[g, v], must[g, v + n] = 1 << v + n, 1 << v
            near[g, v] |= must[g, v]
            near[g, v + n] = heads = read[v] | 1 << v
            while heads:
                near[g, lowest_bit(heads)] |= 1 << v + n
                heads &= heads - 1
    return shapes, sizes, near, must
