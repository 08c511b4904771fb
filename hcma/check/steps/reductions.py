"""The steps "reduce" and "forced_edges", which follow forced edges and split a graph at pairs of vertices.

Theorem 1 (propagation). These rules lose no cycle.

- If a vertex has only two edges, force both.
- If a vertex has two forced edges, delete its other edges.
- If an edge would close a path of forced edges into a cycle that misses a vertex, delete it.

If the rules leave a vertex fewer than two edges, force three at a vertex, or force a cycle that misses a
vertex, then there is no cycle. Otherwise each path of forced edges can be replaced by one forced edge between
its ends, since a cycle runs along the whole path.

Theorem 2 (pieces). Take a set of at least 3 vertices, the *piece*. Suppose that each connected part of the
remaining graph has exactly two neighbours in the piece. Replace each part by a forced edge between its two
neighbours. If the graph has a cycle, then so has the result.

Proof. The cycle can enter and leave a part only through its two neighbours. It does so once, because two
paths between them would close a cycle that misses the piece's third vertex. So it covers the part with one
path between the two neighbours, and the forced edge takes the place of that path.
"""

from hcma.check.argument import Argument
from hcma.check.problem import Flaw, Problem, Step, edge, require


def reduce(graph: Problem, step: Step, argument: Argument) -> None:
    """Make the step's "moves" in turn, and check that its step "then" refutes what is left.

    The move "propagate" applies theorem 1, and the move {"piece": vertices} applies theorem 2.
    """
    for move in step["moves"]:
        if move == "propagate":
            graph = _propagated(graph, argument)
        else:
            piece = set(graph.vertices(move["piece"]))
            graph = _reduced_to_piece(graph, piece, argument)
    argument.follow(graph, step["then"])


def forced_edges(graph: Problem, step: Step, argument: Argument) -> None:
    """Check that the rules of theorem 1 lead to a contradiction. The step needs no witness."""
    try:
        _Propagation(graph).run()
    except _Contradiction as contradiction:
        argument.say(f"forced edges {contradiction}")
    else:
        raise Flaw("following the forced edges leads to no contradiction")


def _reduced_to_piece(graph: Problem, piece: set[int], argument: Argument) -> Problem:
    """Return the graph of theorem 2."""
    require(len(piece) >= 3, "a piece needs 3 vertices")
    new_edges = set()
    for part in graph.parts(piece):
        attachments = {w for v in part for w in graph.neighbours[v] if w in piece}
        if len(attachments) != 2:
            raise Flaw(f"the part {graph.named(part)} meets the piece in {len(attachments)} vertices, not 2")
        new_edges.add(edge(*attachments))

    where = graph.named(*new_edges) if len(new_edges) == 1 else f"{len(new_edges)} pairs of vertices"
    argument.say(f"split at {where}, and go on with the piece of {len(piece)} vertices")

    inner_edges = {pair for pair in graph.edges if piece.issuperset(pair)}
    return graph.on(piece, inner_edges, new_edges | (inner_edges & graph.forced))


def _propagated(graph: Problem, argument: Argument) -> Problem:
    """Return the graph of theorem 1, which has one forced edge for each path of forced edges."""
    propagation = _Propagation(graph)
    try:
        propagation.run()
    except _Contradiction:
        raise Flaw("propagation ends in a contradiction, and leaves no graph") from None

    kept = [v for v in range(graph.n) if propagation.forced_degree[v] < 2]
    free_edges = [(v, w) for v in kept for w in propagation.free_neighbours[v]]
    forced_paths = [(v, propagation.other_end[v]) for v in kept if propagation.forced_degree[v] == 1]
    argument.say(f"follow {propagation.forced_count} forced edges, which leaves {len(kept)} vertices")
    return graph.on(kept, free_edges, forced_paths)


class _Contradiction(Exception):
    """Propagation shows that there is no cycle. The message is meant to follow the words "forced edges"."""


class _Propagation:
    """Applies the rules of theorem 1 until none applies. What is left does not depend on their order.

    `free_neighbours[v]` holds the neighbours of v along edges that are neither forced nor deleted. If v is an
    end of a path of forced edges, `other_end[v]` is the other end; if v has no forced edge, it is v itself.
    """

    def __init__(self, graph: Problem) -> None:
        self.graph = graph
        self.free_neighbours = [set(neighbours) for neighbours in graph.neighbours]
        self.forced_degree = [0] * graph.n
        self.other_end = list(range(graph.n))
        self.forced_count = 0
        self._to_examine = list(range(graph.n))

    def run(self) -> None:
        """Apply the rules. Raise `_Contradiction` if they show that there is no cycle."""
        for u, v in sorted(self.graph.forced):
            self._force(u, v)

        while self._to_examine:
            v = self._to_examine.pop()
            free = self.free_neighbours[v]
            degree = self.forced_degree[v] + len(free)
            if degree < 2:
                raise _Contradiction(f"leave vertex {self.graph.names[v]} fewer than two usable edges")

            if self.forced_degree[v] == 2:
                for w in sorted(free):
                    self._remove_free_edge(v, w)
            elif self.other_end[v] in free and self.forced_count < self.graph.n - 1:
                self._remove_free_edge(v, self.other_end[v])
            elif degree == 2:
                self._force(v, min(free))

    def _force(self, u: int, v: int) -> None:
        """Force a free edge, which links the path that ends at u with the path that ends at v."""
        for end in (u, v):
            if self.forced_degree[end] == 2:
                raise _Contradiction(f"meet three at a time at vertex {self.graph.names[end]}")
            self.forced_degree[end] += 1
        self.forced_count += 1

        beyond_u = self.other_end[u]
        beyond_v = self.other_end[v]
        if beyond_u == v and self.forced_count < self.graph.n:
            raise _Contradiction(f"close a short cycle through vertex {self.graph.names[u]}")
        self.other_end[beyond_u] = beyond_v
        self.other_end[beyond_v] = beyond_u

        self._to_examine.append(beyond_u)  # An edge between the new path's ends may now have to be deleted.
        self._remove_free_edge(u, v)

    def _remove_free_edge(self, u: int, v: int) -> None:
        self.free_neighbours[u].remove(v)
        self.free_neighbours[v].remove(u)
        self._to_examine += (u, v)
