"""A connected part of the graph, and what the searches know of it so far.

All three questions ask for the most edges: on one cycle, on one path, or on disjoint paths, since n - k edges
make k paths. So an answer is a set of edges, and its score is their number.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.core.questions.question import Question
from hcma.runtime.arrays import Array, Ints


@dataclass(eq=False)
class Part:
    question: Question  # for a cover, one about paths
    is_cover: bool
    origin: Ints  # for each edge, its row in the input
    rows: Ints  # of the best answer
    bound: int  # no answer scores more than this, unless it is at most `rival`
    rival: int = 0  # the best score in another part, if only one part can win
    stride: int = 1  # every score is a multiple of this
    point: Array | None = None  # the linear programme's latest: a value for each edge, and then each vertex
    changed: Callable[[], None] = lambda: None

    def __post_init__(self) -> None:
        self.graph = self.question.graph
        # Paths are cycles through a hub, which is the last vertex.
        self.closed: Graph = self.question._with_hub() if self.question.path else self.graph

    @property
    def to_beat(self) -> int:
        return max(len(self.rows), self.rival)

    @property
    def is_open(self) -> bool:
        return self.bound > self.to_beat

    def attainable(self, bound: int) -> int:
        return bound - bound % self.stride

    def offer(self, steps: Ints) -> None:
        """An answer, as pairs of vertices. Those with an added vertex do not count."""
        steps = steps[steps.max(axis=1) < self.graph.n]
        if len(steps) > len(self.rows):
            self.rows = find_edges(self.graph, steps[:, 0], steps[:, 1])
            self.changed()

    def limit(self, bound: int) -> None:
        """It is proved that an answer which beats the best scores at most so much."""
        if (bound := max(bound - bound % self.stride, self.to_beat)) < self.bound:
            self.bound = bound
            self.changed()


def induced(graph: Graph, rows: Ints) -> tuple[Graph, Ints]:
    """The graph of these edges, which are in ascending order, and its vertices."""
    vertices, ends = np.unique(graph.edges[rows], return_inverse=True)
    part = Graph(len(vertices), ends.reshape(-1, 2), graph.forced[rows], range(len(vertices)), graph.directed)
    return part, vertices


def ports(graph: Graph) -> Graph:
    """Where edges meet: at the vertices, or in a digraph at an entry 2v and an exit 2v + 1. Rows stay."""
    if not graph.directed:
        return graph
    return Graph(
        2 * graph.n, 2 * graph.edges + np.array([1, 0]), graph.forced, range(2 * graph.n), directed=True
    )
