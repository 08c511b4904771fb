"""Short hashes that results files keep. They are part of the file format, and must never change."""

import hashlib
import json

from hcma.core.graph import Graph

_DIGITS = 16


def graph_hash(graph: Graph) -> str:
    """Of the structure, with vertices in the file's order: not of the name, labels, format or edge order."""
    digest = hashlib.sha256(f"{graph.n} {graph.m} {int(graph.directed)}\n".encode())
    digest.update(graph.edges.astype("<u4").tobytes())
    digest.update(graph.forced.tobytes())
    return digest.hexdigest()[:_DIGITS]


def value_hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:_DIGITS]
