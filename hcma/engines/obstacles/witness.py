"""What an obstacle gives: a reason for a person, and a step of a certificate for the checker."""

from collections.abc import Iterable
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Step


class Obstacle(NamedTuple):
    reason: str  # The reason names vertices by the graph's labels.
    proof: Step  # The proof names them by their numbers.


def named(graph: Graph, vertices: Iterable[int]) -> str:
    """Write a set of vertices with the graph's labels."""
    return "{" + ", ".join(repr(graph.labels[v]) for v in vertices) + "}"


def cut_step(vertices: Iterable[int]) -> Step:
    """Return the step that says that removing these vertices leaves more parts than a cycle could visit."""
    return {"step": "cut_set", "vertices": [int(v) for v in vertices]}
