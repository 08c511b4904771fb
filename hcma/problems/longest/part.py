"""A connected part of the graph, and what the searches know of it so far.

All three questions ask for the most edges: on one cycle, on one path, or on disjoint paths, since a cover
with n - k edges has k paths. So an answer is a set of edges, and its *score* is their number.
"""

from collections.abc import Callable
from dataclasses import dataclass

from hcma.core.graph import Graph, find_edges
from hcma.core.greedy_tour import steps_of
from hcma.core.questions.question import Question, exits_to_entries
from hcma.runtime.arrays import Array, Ints


@dataclass(eq=False)
class Part:
    """The searches of one part share this object. They give it answers by `offer`, and bounds by `limit`.

    Attributes
    ----------
    question
        The question about this part alone. For a cover, it is a question about a path.
    is_cover
        Whether an answer may have several paths.
    origin
        For each edge of the part, its row in the whole graph.
    best_edges
        The rows, in the part's graph, of the edges of the best answer.
    bound
        No answer that scores more than `rival_score` scores more than this.
    rival_score
        The best score in any part, if the answer must lie in a single part.
    stride
        Every score is a multiple of this. It is 2 for the cycles of a bipartite graph.
    point
        The latest solution of the linear relaxation: a value for each edge of `closed`, and then for each
        vertex. The other searches take hints from it.
    on_change
        It is called when the best answer or the bound has improved.
    graph
        The graph of `question`.
    closed
        The graph in which answers are cycles. For a path or a cover, it has one more vertex, the *hub*, which
        is joined to all others and comes last.
    """

    question: Question
    is_cover: bool
    origin: Ints
    best_edges: Ints
    bound: int
    rival_score: int = 0
    stride: int = 1
    point: Array | None = None
    on_change: Callable[[], None] = lambda: None

    def __post_init__(self) -> None:
        self.graph = self.question.graph
        self.closed: Graph = self.question.with_hub() if self.question.path else self.graph

    @property
    def score(self) -> int:
        """The number of edges of the best answer."""
        return len(self.best_edges)

    @property
    def spanning_score(self) -> int:
        """The score of one cycle, or of one path, through all vertices of the part."""
        return self.graph.n - 1 if self.question.path else self.graph.n

    @property
    def to_beat(self) -> int:
        """The score that an answer must exceed to be of use."""
        return max(self.score, self.rival_score)

    @property
    def is_open(self) -> bool:
        """Whether the part may still hold a better answer."""
        return self.bound > self.to_beat

    def attainable(self, bound: int) -> int:
        """Round a bound down to a possible score."""
        return bound - bound % self.stride

    def offer(self, steps: Ints) -> None:
        """Keep an answer, given as pairs of vertices, if it is the best. Steps to a hub are left out."""
        steps = steps[steps.max(axis=1) < self.graph.n]
        if len(steps) > self.score:
            self.best_edges = find_edges(self.graph, steps[:, 0], steps[:, 1])
            self.on_change()

    def offer_order(self, order: Ints) -> None:
        """Do as `offer` does, for the vertices along a single path or cycle."""
        steps = steps_of(order)
        self.offer(steps[:-1] if self.question.path else steps)

    def limit(self, bound: int) -> None:
        """Record a proof that any answer which exceeds `to_beat` scores at most `bound`."""
        bound = max(self.attainable(bound), self.to_beat)
        if bound < self.bound:
            self.bound = bound
            self.on_change()


def ports(graph: Graph) -> Graph:
    """Return the graph of the places where edges meet, with its edges in the same rows.

    In an undirected graph a *port* is a vertex, and a cycle takes two edges there. In a digraph, vertex v has
    two ports, its entry 2v and its exit 2v + 1, and a cycle takes one arc at each.
    """
    if not graph.directed:
        return graph

    size = 2 * graph.n
    return Graph(size, exits_to_entries(graph.edges), graph.forced, range(size), directed=True)
