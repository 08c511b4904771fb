"""Writes many small graphs at once as lines of graph6 and digraph6, which is what a batch takes."""

from collections.abc import Sequence

import numpy as np

from hcma.core.graph import Graph

# Each character holds six bits, with this added to them.
_OFFSET = 63

# Every size is written in the long form: a "~" and three characters.
_SIZE_CHARACTERS = 4


def encoded(graphs: Sequence[Graph]) -> list[bytes]:
    """Return a line, without its end, for each graph. The graphs have fewer than 4,096 vertices."""
    n, is_directed = np.array([(graph.n, graph.directed) for graph in graphs]).T

    # A line has a "&" if the graph is directed, the size, the bits of the adjacency matrix, and its end.
    matrix_bits = np.where(is_directed, n * n, n * (n - 1) // 2)
    header_lengths = is_directed + _SIZE_CHARACTERS
    lengths = header_lengths + (matrix_bits + 5) // 6 + 1
    line_ends = lengths.cumsum()
    line_starts = line_ends - lengths
    matrix_starts = line_starts + header_lengths

    # digraph6 lists the whole matrix by rows, and graph6 its upper triangle by columns.
    owner = np.repeat(np.arange(len(graphs)), [len(graph.edges) for graph in graphs])
    u, v = np.concatenate([graph.edges for graph in graphs]).T
    place = np.where(is_directed[owner], u * n[owner] + v, v * (v - 1) // 2 + u)
    character, bit = np.divmod(place, 6)
    six_bits = np.bincount(matrix_starts[owner] + character, 32 >> bit, line_ends[-1])
    text = six_bits.astype(np.uint8) + _OFFSET

    text[line_starts] = ord("&")  # The size overwrites this in an undirected graph's line.
    text[matrix_starts - 4] = ord("~")
    text[matrix_starts - 2] = _OFFSET + n // 64
    text[matrix_starts - 1] = _OFFSET + n % 64
    text[line_ends - 1] = ord("\n")
    return text.tobytes().splitlines()
