"""One line of graph6, sparse6 or digraph6 as bit sets.

Bit w of `near[v]` is an edge or an arc from v to w, and bit w of `near[INTO + v]` is an arc from w to v.
Only a flawless line is decoded. Any other is left to the graph6 reader, which has the notes and the errors.
"""

from typing import Any

import numpy as np

from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import lean_kernel, lowest_bit

MOST_VERTICES = INTO = 64
ONE: Any = np.int64(1)  # in plain Python too, shifts of this wrap round as a machine word does

_ARCS, _SPARSE, _LONG = b"&:~"
# A character's six bits, first bit lowest. Any other byte sets the sign of the word that it goes into.
_BITS = np.array([int(f"{c - 63:06b}"[::-1], 2) if 63 <= c < 127 else -1 for c in range(256)])
_COLUMN, _ROW = (each.astype(np.uint8) for each in np.tril_indices(MOST_VERTICES + 1, -1))


@lean_kernel
def decode(text: Array, begin: int, end: int, near: Ints) -> tuple[int, int, bool]:
    """The numbers of vertices and of edges, and whether these are arcs. A flawed line has -1 edges."""
    directed, sparse = text[begin] == _ARCS, text[begin] == _SPARSE
    at = begin + (1 if directed or sparse else 0)
    n: Any = np.int64(text[at]) - 63
    if text[at] == _LONG and at + 4 <= end and text[at + 1] == 63 and _BITS[text[at + 3]] >= 0:
        at += 3
        n = (np.int64(text[at - 1]) - 63) * 64 + np.int64(text[at]) - 63
    elif n >= 63:
        n = np.int64(-1)
    if at >= end or not 2 <= n <= MOST_VERTICES:
        return 0, -1, False
    for v in range(n):
        near[v] = near[INTO + v] = 0
    if sparse:
        return int(n), _sparse(text, at + 1, end, n, near), False
    return int(n), _matrix(text, at + 1, end, n, directed, near), directed


@lean_kernel
def _matrix(text: Array, begin: int, end: int, n: int, directed: bool, near: Ints) -> int:
    size = n * n if directed else n * (n - 1) >> 1
    if end - begin != (size + 5) // 6:
        return -1
    edges = 0
    for first in range(begin, end, 10):
        word: Any = np.int64(0)
        for i in range(min(10, end - first)):
            word |= _BITS[text[np.uint64(first + i)]] << 6 * i
        if word < 0:
            return -1
        while word:
            place = 6 * (first - begin) + lowest_bit(word)
            word &= word - 1
            edges += 1
            if place >= size:
                return -1
            if directed:
                tail, head = divmod(place, n)
                if tail == head:
                    return -1
                near[tail] |= ONE << head
                near[INTO + head] |= ONE << tail
            else:
                u, v = _ROW[np.uint64(place)], _COLUMN[np.uint64(place)]
                near[u] |= ONE << v
                near[v] |= ONE << u
    return edges


@lean_kernel
def _sparse(text: Array, begin: int, end: int, n: int, near: Ints) -> int:
    """Each record is a bit that advances the current vertex v, and an x: a jump if x > v, else an edge."""
    width = 1
    while 1 << width < n:
        width += 1
    word = held = v = edges = 0
    for at in range(begin, end):
        if _BITS[text[at]] < 0:
            return -1
        word = (word & 0xFFFF) << 6 | int(text[at]) - 63
        held += 6
        while held > width:
            padding = at == end - 1 and held < 6
            held -= width + 1
            v += word >> held + width & 1
            x = word >> held & (1 << width) - 1
            if max(v, x) >= n:
                if not padding:
                    return -1
            elif x > v:
                v = x
            elif x == v or near[x] >> v & 1:
                return -1
            else:
                near[x] |= ONE << v
                near[v] |= ONE << x
                edges += 1
    return edges if held < 6 and not ~word & (1 << held) - 1 >> 1 else -1
