"""The graph that a step speaks of, and the means to read a step's witness without trusting it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

Edge = tuple[int, int]  # the smaller end first
Step = dict[str, Any]  # its "step" names its kind


class Flaw(Exception):
    """A step does not prove what it claims. The message says why."""


def require(holds: object, flaw: str) -> None:
    if not holds:
        raise Flaw(flaw)


def whole(value: object) -> int:
    """A witness that must be an integer: no float, so that all arithmetic is exact."""
    if type(value) is not int:
        raise Flaw(f"{value!r:.40} is not a whole number")
    return value


def edge(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)


class Problem:
    """The claim that no cycle passes through all of the vertices 0..n-1 and along all `forced` edges.

    The graph is simple and undirected. `edges` is sorted, and holds the forced ones too. `names[v]` is
    what the reader calls v.
    """

    def __init__(self, names: Sequence[str], edges: Iterable[Edge], forced: Iterable[Edge] = ()) -> None:
        self.n = len(names)
        self.names = names
        self.forced = {edge(u, v) for u, v in forced}
        self.edges = sorted({edge(u, v) for u, v in edges} | self.forced)
        require(all(0 <= u < v < self.n for u, v in self.edges), "an edge does not join two vertices")

    @cached_property
    def row(self) -> dict[Edge, int]:
        """Each edge's place in `edges`."""
        return {pair: i for i, pair in enumerate(self.edges)}

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """Each vertex's, in increasing order."""
        near: list[list[int]] = [[] for _ in range(self.n)]
        for u, v in self.edges:
            near[u].append(v)
            near[v].append(u)
        return near

    def vertex(self, witness: object) -> int:
        v = whole(witness)
        if not 0 <= v < self.n:
            raise Flaw(f"there is no vertex number {v} among {self.n}")
        return v

    def vertices(self, witness: Iterable[object]) -> list[int]:
        """A witness that must list distinct vertices."""
        listed = [self.vertex(v) for v in witness]
        require(len(set(listed)) == len(listed), "a vertex is listed twice")
        return listed

    def edge(self, witness: Iterable[object]) -> Edge:
        """A witness that must be the two ends of an edge."""
        pair = edge(*self.vertices(witness))
        if pair not in self.row:
            raise Flaw(f"{self.named(pair)} is not an edge")
        return pair

    def parts(self, removed: Iterable[int] = ()) -> list[list[int]]:
        """The connected components that are left without the vertices `removed`."""
        seen, parts = set(removed), []
        for root in range(self.n):
            if root not in seen:
                seen.add(root)
                part = [root]
                for v in part:
                    new = [w for w in self.neighbours[v] if w not in seen]
                    seen.update(new)
                    part += new
                parts.append(part)
        return parts

    def on(self, kept: Iterable[int], edges: Iterable[Edge], forced: Iterable[Edge]) -> "Problem":
        """A graph on the vertices `kept`, renumbered in increasing order. Edges use the old numbers."""
        new = {v: i for i, v in enumerate(sorted(set(kept)))}
        return Problem(
            [self.names[v] for v in new],
            [(new[u], new[v]) for u, v in edges],
            [(new[u], new[v]) for u, v in forced],
        )

    def named(self, vertices: Iterable[int]) -> str:
        """A set of vertices for the reader, cut short if it is long."""
        listed = sorted(vertices)
        return "{" + ", ".join([self.names[v] for v in listed[:12]] + ["..."] * (len(listed) > 12)) + "}"
