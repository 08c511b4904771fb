"""Small graphs as the lines that a batch decodes."""

from collections.abc import Sequence

import numpy as np

from hcma.core.graph import Graph


def encoded(graphs: Sequence[Graph]) -> list[bytes]:
    """Graphs of under 4,096 vertices as graph6 or digraph6, all at once. Each size takes the long form."""
    n, arcs = np.array([(graph.n, graph.directed) for graph in graphs]).T
    lengths = arcs + 4 + (np.where(arcs, n * n, n * (n - 1) // 2) + 5) // 6 + 1
    ends = lengths.cumsum()
    body = ends - lengths + arcs + 4
    owner = np.repeat(np.arange(len(graphs)), [len(graph.edges) for graph in graphs])
    u, v = np.concatenate([graph.edges for graph in graphs]).T
    character, bit = np.divmod(np.where(arcs[owner], u * n[owner] + v, v * (v - 1) // 2 + u), 6)
    text = np.bincount(body[owner] + character, 32 >> bit, ends[-1]).astype(np.uint8) + 63
    text[ends - lengths], text[ends - 1] = b"&\n"
    text[body - 4], text[body - 2], text[body - 1] = ord("~"), 63 + n // 64, 63 + n % 64
    return text.tobytes().splitlines()
