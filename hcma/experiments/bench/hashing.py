"""Short hashes that results files keep. They are part of the file format, and must never change."""

import hashlib
import json

from hcma.core.graph import Graph

HASH_DIGITS = 16


def graph_hash(graph: Graph) -> str:
    """Hash a graph's structure. The numbering of the vertices counts; the name and the labels do not."""
    digest = hashlib.sha256(f"{graph.n} {graph.m} {int(graph.directed)}\n".encode())
    digest.update(graph.edges.astype("<u4").tobytes())
    digest.update(graph.forced.tobytes())
    return digest.hexdigest()[:HASH_DIGITS]


def value_hash(value: object) -> str:
    """Hash anything that JSON can store."""
    text = json.dumps(value, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:HASH_DIGITS]
