"""What an obstacle gives: a reason for a person, and a certificate step for the checker."""

from collections.abc import Iterable
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Step


class Obstacle(NamedTuple):
    reason: str  # in the graph's labels
    proof: Step  # in its vertex numbers


def named(graph: Graph, vertices: Iterable[int]) -> str:
    return "{" + ", ".join(repr(graph.labels[v]) for v in vertices) + "}"


def cut_step(vertices: Iterable[int]) -> Step:
    """The step for any set whose removal leaves more parts than a cycle could visit."""
    return {"step": "cut_set", "vertices": [int(v) for v in vertices]}


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
