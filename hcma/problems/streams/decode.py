"""Decodes one line of graph6, sparse6 or digraph6 into bit masks. The formats are Brendan McKay's.

A graph of up to 64 vertices is held in an array `masks` of 128 int64. Bit w of `masks[v]` says that there is
an edge, or an arc, from v to w. In a digraph, bit w of `masks[IN_ARCS + v]` says that there is an arc from w
to v.

Only a flawless line is decoded here. Any other is left to the ordinary reader, which has the notes and the
error messages. Some indices are cast to uint64, which spares numba its test for a negative index.
"""

from typing import Any

import numpy as np

from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import lean_kernel, lowest_bit

MAX_VERTICES = 64
IN_ARCS = MAX_VERTICES

# The kernels also run as plain Python, where shifts of this 1 wrap round as they do in a machine word.
ONE: Any = np.int64(1)

_FLAWED = -1  # in place of a number of vertices or edges

# These characters begin a line of digraph6, a line of sparse6, and a size of 63 or more.
_DIGRAPH6, _SPARSE6, _LONG_SIZE = b"&:~"

# Each other character holds six bits, with this added to them.
_OFFSET = 63

# This gives a character's six bits, with the first one lowest. For any other byte it gives -1, which makes
# the word that it goes into negative.
_REVERSED_BITS = np.full(256, -1)
_REVERSED_BITS[_OFFSET : _OFFSET + 64] = [int(f"{bits:06b}"[::-1], 2) for bits in range(64)]

# Bit k of a graph6 matrix is the edge between the vertices `_SMALLER_END[k]` and `_LARGER_END[k]`.
_LARGER_END, _SMALLER_END = np.array(np.tril_indices(MAX_VERTICES + 1, -1), np.uint8)

_CHARACTERS_PER_WORD = 10


@lean_kernel
def decode(text: Array, begin: int, end: int, masks: Ints) -> tuple[int, int, bool]:
    """Decode `text[begin:end]`. Returns the numbers of vertices and of edges, and whether those are arcs.

    The number of edges is -1 if the line is flawed, or has too few or too many vertices.
    """
    directed = text[begin] == _DIGRAPH6
    sparse = text[begin] == _SPARSE6
    n, body = _read_size(text, begin + 1 if directed or sparse else begin, end)
    if body > end or not 2 <= n <= MAX_VERTICES:
        return 0, _FLAWED, False

    for vertex in range(n):
        masks[vertex] = 0
        masks[IN_ARCS + vertex] = 0

    if sparse:
        return int(n), _read_sparse6(text, body, end, n, masks), False
    return int(n), _read_matrix(text, body, end, n, directed, masks), directed


@lean_kernel
def is_two_way(masks: Ints, n: int) -> bool:
    """Whether each arc of a digraph has its reverse. Its masks are then those of an undirected graph."""
    for vertex in range(n):  # noqa: SIM110 (numba cannot compile `all` over a generator)
        if masks[vertex] != masks[IN_ARCS + vertex]:
            return False
    return True


@lean_kernel
def _read_size(text: Array, at: int, end: int) -> tuple[Any, int]:
    """Return the number of vertices, and the place after it."""
    is_long = text[at] == _LONG_SIZE and at + 4 <= end
    if is_long and text[at + 1] == _OFFSET and _REVERSED_BITS[text[at + 3]] >= 0:
        high_bits = np.int64(text[at + 2]) - _OFFSET
        low_bits = np.int64(text[at + 3]) - _OFFSET
        return 64 * high_bits + low_bits, at + 4

    n = np.int64(text[at]) - _OFFSET
    return (n if n < 63 else np.int64(_FLAWED)), at + 1


@lean_kernel
def _read_matrix(text: Array, begin: int, end: int, n: int, directed: bool, masks: Ints) -> int:
    """Read the adjacency matrix of graph6 or digraph6, a word at a time. Returns the number of edges."""
    size = n * n if directed else n * (n - 1) >> 1
    if end - begin != (size + 5) // 6:
        return _FLAWED

    edges = 0
    for first in range(begin, end, _CHARACTERS_PER_WORD):
        word: Any = np.int64(0)
        for i in range(min(_CHARACTERS_PER_WORD, end - first)):
            word |= _REVERSED_BITS[text[np.uint64(first + i)]] << 6 * i
        if word < 0:
            return _FLAWED

        while word:
            place = 6 * (first - begin) + lowest_bit(word)
            word &= word - 1
            edges += 1
            if place >= size:  # The padding must be zeros.
                return _FLAWED

            if directed:
                tail, head = divmod(place, n)
                if tail == head:
                    return _FLAWED
                masks[tail] |= ONE << head
                masks[IN_ARCS + head] |= ONE << tail
            else:
                u = _SMALLER_END[np.uint64(place)]
                v = _LARGER_END[np.uint64(place)]
                masks[u] |= ONE << v
                masks[v] |= ONE << u
    return edges


@lean_kernel
def _read_sparse6(text: Array, begin: int, end: int, n: int, masks: Ints) -> int:
    """Read the records of sparse6. Returns the number of edges.

    A record is a bit that is added to the current vertex, and then a vertex x. If x is larger than the
    current vertex, it becomes the current vertex. Otherwise an edge joins the two.
    """
    width = 1
    while 1 << width < n:
        width += 1

    # The lowest `unread` bits of `word` are those that no record has taken yet.
    word = 0
    unread = 0
    current = 0
    edges = 0

    for at in range(begin, end):
        if _REVERSED_BITS[text[at]] < 0:
            return _FLAWED
        word = (word & 0xFFFF) << 6 | (int(text[at]) - _OFFSET)
        unread += 6

        while unread > width:
            may_be_padding = at == end - 1 and unread < 6
            unread -= width + 1
            current += (word >> (unread + width)) & 1
            x = (word >> unread) & ((1 << width) - 1)

            if max(current, x) >= n:
                if not may_be_padding:
                    return _FLAWED
            elif x > current:
                current = x
            elif x == current or masks[x] >> current & 1:  # The reader remarks on loops and repeats.
                return _FLAWED
            else:
                masks[x] |= ONE << current
                masks[current] |= ONE << x
                edges += 1

    # What is left must be padding: under six bits, of which all but the first are ones.
    must_be_ones = ((1 << unread) - 1) >> 1
    return edges if unread < 6 and word & must_be_ones == must_be_ones else _FLAWED
