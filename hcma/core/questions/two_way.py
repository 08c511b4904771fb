"""Digraphs whose arcs go both ways, which can be searched as undirected graphs.

A search on a digraph has twice the vertices, and the reductions and obstacles find little in it. But if every
arc has its reverse, each undirected cycle can be walked in either direction, so the directions can be
ignored during the search and chosen afterwards.
"""

import numpy as np

from hcma.core.graph import Graph, find_edges, tour_edges
from hcma.core.questions.question import Question
from hcma.runtime.arrays import Ints


def count_one_way_arcs(digraph: Graph) -> int:
    """Count the arcs whose reverse is missing."""
    tails, heads = digraph.edges.T
    return int(np.count_nonzero(find_edges(digraph, heads, tails) < 0))


def underlying_graph(digraph: Graph) -> Graph:
    """Return the graph with an edge wherever the digraph has an arc. A forced arc gives a forced edge."""
    # Dropping the second arc of each pair here keeps `from_edges` from noting it as a repeated edge.
    tails, heads = digraph.edges.T
    is_first_of_pair = (tails < heads) | (find_edges(digraph, heads, tails) < 0)
    return Graph.from_edges(
        digraph.n,
        digraph.edges[is_first_of_pair],
        forced=digraph.edges[digraph.forced],
        labels=digraph.labels,
        name=digraph.name,
    )


def without_directions(question: Question) -> Question | None:
    """Return an undirected question that has the same answer, yes or no, if there is one.

    A *demand* is something that the answer may pass in only one direction: an arc without its reverse, or a
    path of forced arcs. An undirected answer can be walked either way, so it can always meet one demand, but
    perhaps not two. The result is therefore None if there are several. `orient` picks the direction.
    """
    digraph = question.graph
    if not digraph.directed or digraph.n < 3:  # Two opposite arcs are a cycle, but a single edge is not.
        return None

    forced_arcs = _forced_arcs(question)
    one_way_arcs = count_one_way_arcs(digraph)
    if forced_arcs:
        has_at_most_one_demand = one_way_arcs == 0 and _is_one_chain(forced_arcs)
    else:
        has_at_most_one_demand = one_way_arcs <= 1

    if not has_at_most_one_demand:
        return None
    return Question(underlying_graph(digraph), question.path, question.start, question.end)


def orient(question: Question, order: Ints) -> Ints:
    """Return a tour of the underlying graph, or its reverse, whichever suits the directed question better."""
    if question.start is not None or question.end is not None:
        return order  # The undirected question has the same ends, and they fix the direction.

    def arcs_followed(candidate: Ints) -> tuple[int, int]:
        """Count the forced arcs that the tour follows, and then all the arcs that it follows."""
        rows = tour_edges(question.graph, candidate)
        if question.path:
            rows = rows[:-1]
        rows = rows[rows >= 0]
        return int(question.graph.forced[rows].sum()), len(rows)

    backwards = order[::-1]
    if not question.path:
        backwards = np.roll(backwards, 1)  # A cycle keeps its first vertex.
    return max(order, backwards, key=arcs_followed)


def _forced_arcs(question: Question) -> list[tuple[int, int]]:
    """List the arcs that an answer must use. A path's fixed ends count as arcs at the hub that closes it."""
    digraph = question.graph
    arcs = [(tail, head) for tail, head in digraph.edges[digraph.forced].tolist()]

    hub = digraph.n
    if question.start is not None:
        arcs.append((hub, question.start))
    if question.end is not None:
        arcs.append((question.end, hub))
    return arcs


def _is_one_chain(arcs: list[tuple[int, int]]) -> bool:
    """Whether the arcs, in some order, form a single directed path."""
    successor = dict(arcs)
    heads = set(successor.values())
    first_vertices = successor.keys() - heads
    if len(heads) != len(arcs) or len(first_vertices) != 1:
        return False

    (vertex,) = first_vertices
    length = 0
    while vertex in successor:
        vertex = successor[vertex]
        length += 1
    return length == len(arcs)
