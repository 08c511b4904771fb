"""A question about paths or digraphs, reduced to a Hamiltonian cycle in an undirected graph.

There are two reductions, and a directed path needs both.

- A path through all vertices is a cycle through all of them and one more, the hub, which is joined to every
  vertex. A fixed end of the path becomes a forced edge at the hub.
- In a digraph, each vertex v becomes an entry 2v and an exit 2v + 1, joined by a forced edge, and each arc
  joins its tail's exit to its head's entry. This is Karp's reduction, with the forced edge in place of his
  middle vertex.
"""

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
    """Does the graph have a Hamiltonian cycle, or a Hamiltonian path with the given ends?

    `graph` is the user's graph with the edges of `forbid` removed, and with those of `require` forced. The
    two lists are kept only so that a reason or a certificate can name them.
    """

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
        """Make a question from arguments that name vertices by the user's labels."""
        first = _end_vertex(graph, start)
        last = _end_vertex(graph, end)
        if first is not None and first == last and graph.n > 1:
            raise InputError("a path's two ends must differ; for a cycle, give neither")

        required = pairs_of(graph, require, "require")
        forbidden = pairs_of(graph, forbid, "forbid")
        path = path or first is not None or last is not None
        return cls(constrained(graph, required, forbidden), path, first, last, required, forbidden)

    def undirected_cycle(self) -> Graph:
        """Return an undirected graph that has a Hamiltonian cycle exactly if the answer is yes.

        It has no name, so no engine can tell which graph it was given.
        """
        graph = self.with_hub() if self.path else self.graph
        if graph.directed:
            return _split_vertices(graph)
        return Graph(graph.n, graph.edges, graph.forced, graph.labels)

    def lift(self, cycle: Ints) -> Ints:
        """Turn a cycle of `undirected_cycle()` into the cycle or path that was asked for."""
        order: Ints = self.lift_all(cycle[np.newaxis])[0]
        return order

    def lift_all(self, cycles: Ints) -> Ints:
        """Apply `lift` to each row."""
        if self.graph.directed:
            cycles = _join_vertices(cycles)

        if not self.path:
            return rotated_to(cycles, 0)

        hub = self.graph.n
        paths = rotated_to(cycles, hub)[:, 1:]
        runs_forwards = self.has_ends(paths)
        return np.where(runs_forwards[:, np.newaxis], paths, paths[:, ::-1])

    def has_ends(self, orders: Ints) -> Bools:
        """Say for each row whether it starts and ends where the path should."""
        is_right = np.ones(len(orders), np.bool_)
        if self.start is not None:
            is_right &= orders[:, 0] == self.start
        if self.end is not None:
            is_right &= orders[:, -1] == self.end
        return is_right

    def explain(self, reason: str, ignoring_directions: bool = False) -> str:
        """Put before an engine's reason the changes that led to the graph which the engine saw."""
        changes = []
        if self.require:
            changes.append("the required edges forced")
        if self.forbid:
            changes.append("the forbidden edges removed")
        if self.path:
            changes.append("a vertex <hub> added next to every possible end of the path")
        if ignoring_directions:
            changes.append("the arcs taken as undirected edges")
        elif self.graph.directed:
            changes.append("each vertex split into an entry and an exit")

        if not changes:
            return reason
        return f"with {', and '.join(changes)}: {reason}"

    def with_hub(self) -> Graph:
        """Add the vertex that closes a path into a cycle."""
        graph = self.graph
        hub = graph.n
        from_hub = np.column_stack([np.full(graph.n, hub), np.arange(graph.n)])
        to_hub = from_hub[:, ::-1]

        forced = [graph.edges[graph.forced]]
        if self.start is not None:
            forced.append(from_hub[[self.start]])
        if self.end is not None:
            forced.append(to_hub[[self.end]])

        return Graph.from_edges(
            graph.n + 1,
            np.concatenate([graph.edges, from_hub, to_hub]),
            forced=np.concatenate(forced),
            labels=[*graph.labels, _UnquotedLabel("<hub>")],
            directed=graph.directed,
        )


def exits_to_entries(arcs: Ints) -> Ints:
    """Return the edge that stands for each arc once the vertices are split."""
    tails, heads = arcs.T
    return np.column_stack([2 * tails + 1, 2 * heads])


def _split_vertices(digraph: Graph) -> Graph:
    """Split each vertex into an entry and an exit.

    A cycle of the result alternates between forced edges and arcs, so it follows all its arcs or opposes
    them all.
    """
    edges = exits_to_entries(digraph.edges)
    entries_to_exits = np.arange(2 * digraph.n).reshape(-1, 2)
    forced = np.concatenate([entries_to_exits, edges[digraph.forced]])
    return Graph.from_edges(2 * digraph.n, edges, forced=forced, labels=_SplitLabels(digraph.labels))


def _join_vertices(cycles: Ints) -> Ints:
    """Turn each row, a cycle through entries and exits, into a directed cycle through whole vertices."""
    cycles = rotated_to(cycles, 0)

    # A cycle follows the arcs if it goes from the entry of vertex 0 straight to its exit.
    follows_arcs = cycles[:, 1:2] == 1
    one_half_of_each = np.where(follows_arcs, cycles[:, ::2], cycles[:, ::-2])
    return one_half_of_each // 2


class _UnquotedLabel(str):
    """The label of an added vertex. Messages show it without quotes, unlike a label of the user's."""

    __repr__ = str.__str__


@dataclass(frozen=True)
class _SplitLabels(Sequence[Hashable]):
    """The labels of entries and exits, which are made only when a message needs one."""

    whole: Sequence[Hashable]

    def __len__(self) -> int:
        return 2 * len(self.whole)

    def __getitem__(self, index: Any) -> Any:
        vertex, is_exit = divmod(index, 2)
        half = "exit" if is_exit else "entry"
        return _UnquotedLabel(f"{self.whole[vertex]!r} ({half})")


def rotated_to(cycles: Ints, vertex: int) -> Ints:
    """Rotate each row so that it starts at `vertex`."""
    places = (cycles == vertex).argmax(axis=1)

    if places.min() == places.max():  # This is the usual case, and slicing is much quicker than indexing.
        place = places[0]
        return np.concatenate([cycles[:, place:], cycles[:, :place]], axis=1)

    twice_round = np.tile(cycles, 2)
    columns = places[:, np.newaxis] + np.arange(cycles.shape[1])
    return np.take_along_axis(twice_round, columns, axis=1)


def _end_vertex(graph: Graph, label: Hashable | None) -> int | None:
    if label is None:
        return None

    # The labels may be any sequence. But an array has no method `index`, and a string's finds substrings.
    has_index = isinstance(graph.labels, range | list | tuple)
    labels = graph.labels if has_index else list(graph.labels)
    try:
        return labels.index(label)
    except ValueError:
        raise InputError(f"the path's end {label!r} is not a vertex of the graph") from None
