"""Paths, directions, and required or forbidden edges, as a cycle in an undirected graph with forced edges."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.core.questions.constraints import Pair, constrained, pairs_of
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.errors import InputError


@dataclass(frozen=True)
class Question:
    """`graph` is the input without the edges of `forbid`, and with those of `require` forced."""

    graph: Graph
    path: bool = False
    start: int | None = None
    end: int | None = None
    require: tuple[Pair, ...] = ()
    forbid: tuple[Pair, ...] = ()

    @classmethod
    def of(
        cls,
        graph: Graph,
        path: bool = False,
        start: Hashable | None = None,
        end: Hashable | None = None,
        require: Iterable[Iterable[Hashable]] | None = None,
        forbid: Iterable[Iterable[Hashable]] | None = None,
    ) -> "Question":
        """From the user's labels."""
        first, last = _vertex(graph, start), _vertex(graph, end)
        if first is not None and first == last and graph.n > 1:
            raise InputError("a path's two ends must differ; for a cycle, give neither")
        required, forbidden = pairs_of(graph, require, "require"), pairs_of(graph, forbid, "forbid")
        path = path or first is not None or last is not None
        return cls(constrained(graph, required, forbidden), path, first, last, required, forbidden)

    def undirected_cycle(self) -> Graph:
        """A nameless graph that has a Hamiltonian cycle exactly if the answer to this question is yes."""
        graph = self._with_hub() if self.path else self.graph
        if graph.directed:
            return _split_vertices(graph)
        return Graph(graph.n, graph.edges, graph.forced, graph.labels)

    def lift(self, cycle: Ints) -> Ints:
        """The cycle or path asked for, from a cycle of `undirected_cycle()`."""
        order: Ints = self.lift_all(cycle[None])[0]
        return order

    def lift_all(self, cycles: Ints) -> Ints:
        """`lift`, for each row."""
        if self.graph.directed:
            cycles = _from(cycles, 0)
            cycles = np.where(cycles[:, 1:2] == 1, cycles[:, ::2], cycles[:, ::-2]) // 2
        if not self.path:
            return _from(cycles, 0)
        orders = _from(cycles, self.graph.n)[:, 1:]
        return np.where(self.has_ends(orders)[:, None], orders, orders[:, ::-1])

    def has_ends(self, orders: Ints) -> Bools:
        """For each row, whether it starts and ends where it should."""
        right = np.ones(len(orders), np.bool_)
        for place, vertex in [(0, self.start), (-1, self.end)]:
            if vertex is not None:
                right &= orders[:, place] == vertex
        return right

    def explain(self, reason: str) -> str:
        """A reason about `undirected_cycle()`, with what a reader needs to check it."""
        changes = [
            *["the required edges forced"] * bool(self.require),
            *["the forbidden edges removed"] * bool(self.forbid),
            *["a vertex <hub> added next to every possible end of the path"] * self.path,
            *["each vertex split into an entry and an exit"] * self.graph.directed,
        ]
        return f"with {', and '.join(changes)}: {reason}" if changes else reason

    def _with_hub(self) -> Graph:
        """A path through all vertices is a cycle through all of them and one more, next to both ends."""
        graph, hub = self.graph, self.graph.n
        out = np.column_stack([np.full(hub, hub), np.arange(hub)])
        back = out[:, ::-1]
        forced = [graph.edges[graph.forced]]
        forced += [spokes[[v]] for spokes, v in [(out, self.start), (back, self.end)] if v is not None]
        return Graph.from_edges(
            hub + 1,
            np.concatenate([graph.edges, out, back]),
            forced=np.concatenate(forced),
            labels=[*graph.labels, _Shown("<hub>")],
            directed=graph.directed,
        )


def _split_vertices(graph: Graph) -> Graph:
    """Vertex v becomes an entry 2v and an exit 2v + 1, joined by a forced edge; arcs join exits to entries.

    A cycle then alternates forced edges and arcs, so it follows all arcs or opposes them all.
    """
    arcs = 2 * graph.edges + [1, 0]
    forced = np.concatenate([np.arange(2 * graph.n).reshape(-1, 2), arcs[graph.forced]])
    return Graph.from_edges(2 * graph.n, arcs, forced=forced, labels=_Halves(graph.labels))


class _Shown(str):
    """The label of an added vertex, shown without quotes."""

    __repr__ = str.__str__


@dataclass(frozen=True)
class _Halves(Sequence[Hashable]):
    whole: Sequence[Hashable]

    def __len__(self) -> int:
        return 2 * len(self.whole)

    def __getitem__(self, v: Any) -> Any:
        return _Shown(f"{self.whole[v // 2]!r} ({'exit' if v % 2 else 'entry'})")


def _from(cycles: Ints, vertex: int) -> Ints:
    """Each row, turned to start at `vertex`."""
    places = (cycles == vertex).argmax(axis=1)
    if places.min() == (at := places.max()):
        return np.concatenate([cycles[:, at:], cycles[:, :at]], axis=1)
    return np.take_along_axis(np.tile(cycles, 2), places[:, None] + np.arange(cycles.shape[1]), axis=1)


def _vertex(graph: Graph, label: Hashable | None) -> int | None:
    try:
        return None if label is None else graph.labels.index(label)
    except ValueError:
        raise InputError(f"the path's end {label!r} is not a vertex of the graph") from None
