"""The graph that a step of a proof speaks of, and the means to read a step without trusting it.

Throughout the checker, a *cycle* of a `Problem` is a Hamiltonian cycle that uses every forced edge. An edge
that is not forced is *free*. Every step claims that its problem has no cycle, and we say that it *refutes*
the problem. The fields with which a step supports its claim are its *witness*.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

Edge = tuple[int, int]  # The smaller end comes first.
Step = dict[str, Any]  # The field "step" names the kind of step, and the other fields are its witness.

_MOST_NAMED_VERTICES = 12


class Flaw(Exception):
    """A step does not prove what it claims. The message says why."""


def require(holds: object, flaw: str) -> None:
    if not holds:
        raise Flaw(flaw)


def whole(value: object) -> int:
    """Read an integer from a witness. A float is refused, so that all arithmetic is exact."""
    if type(value) is not int:
        raise Flaw(f"{value!r:.40} is not a whole number")
    return value


def edge(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)


def counted(number: int, noun: str) -> str:
    """Return a phrase such as "1 part" or "3 parts"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


class Problem:
    """A simple undirected graph on the vertices 0..n-1, some of whose edges are forced.

    `edges` is sorted, and includes the forced edges. `names[v]` is what messages call the vertex v.
    """

    def __init__(self, names: Sequence[str], edges: Iterable[Edge], forced: Iterable[Edge] = ()) -> None:
        self.n = len(names)
        self.names = names
        self.forced = {edge(u, v) for u, v in forced}
        self.edges = sorted({edge(u, v) for u, v in edges} | self.forced)
        require(all(0 <= u < v < self.n for u, v in self.edges), "an edge does not join two vertices")

    @cached_property
    def row(self) -> dict[Edge, int]:
        """The position of each edge in `edges`."""
        return {pair: i for i, pair in enumerate(self.edges)}

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """The neighbours of each vertex, in increasing order."""
        neighbours: list[list[int]] = [[] for _ in range(self.n)]
        for u, v in self.edges:
            neighbours[u].append(v)
            neighbours[v].append(u)
        return neighbours

    def vertex(self, witness: object) -> int:
        """Read a vertex from a witness."""
        v = whole(witness)
        if not 0 <= v < self.n:
            raise Flaw(f"there is no vertex number {v} among {self.n}")
        return v

    def vertices(self, witness: Iterable[object]) -> list[int]:
        """Read a list of distinct vertices from a witness."""
        listed = [self.vertex(v) for v in witness]
        require(len(set(listed)) == len(listed), "a vertex is listed twice")
        return listed

    def edge(self, witness: Iterable[object]) -> Edge:
        """Read an edge of this graph from a witness that gives its two ends."""
        pair = edge(*self.vertices(witness))
        if pair not in self.row:
            raise Flaw(f"{self.named(pair)} is not an edge")
        return pair

    def leaving(self, inside: set[int]) -> list[tuple[int, int]]:
        """Return the edges with exactly one end in the set. That end comes first in each pair."""
        return [(v, w) for v in inside for w in self.neighbours[v] if w not in inside]

    def parts(self, removed: Iterable[int] = ()) -> list[list[int]]:
        """Return the connected components of the graph without the vertices `removed`.

        Each component is in breadth-first order, so all its vertices but the first come after a neighbour.
        """
        seen = set(removed)
        parts = []
        for root in range(self.n):
            if root in seen:
                continue
            seen.add(root)
            part = [root]
            for v in part:  # The list grows while it is read, and serves as the queue.
                unseen = [w for w in self.neighbours[v] if w not in seen]
                seen.update(unseen)
                part += unseen
            parts.append(part)
        return parts

    def on(self, kept: Iterable[int], edges: Iterable[Edge], forced: Iterable[Edge]) -> "Problem":
        """Return a graph on the vertices `kept`, which are numbered afresh in increasing order.

        `edges` and `forced` are given in this graph's numbers.
        """
        new_number = {v: i for i, v in enumerate(sorted(set(kept)))}
        return Problem(
            [self.names[v] for v in new_number],
            [(new_number[u], new_number[v]) for u, v in edges],
            [(new_number[u], new_number[v]) for u, v in forced],
        )

    def named(self, vertices: Iterable[int]) -> str:
        """Write a set of vertices for a message. A long set is cut short."""
        listed = sorted(vertices)
        shown = [self.names[v] for v in listed[:_MOST_NAMED_VERTICES]]
        if len(listed) > _MOST_NAMED_VERTICES:
            shown.append("...")
        return "{" + ", ".join(shown) + "}"
