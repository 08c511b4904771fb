"""The immutable graph that readers produce and engines take."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hcma.runtime.arrays import Bools, Ints, stable_order
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size


class Adjacency(NamedTuple):
    """Compressed rows. For i in range(start[v], start[v + 1]), `edge[i]` joins v to `neighbour[i]`.

    A row is sorted by neighbour. Arcs of a directed graph are listed at both ends.
    """

    start: Ints
    neighbour: Ints
    edge: Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple graph on the vertices 0..n-1. Make one with `hcma.read` or `Graph.from_edges`.

    `edges` is a sorted (m, 2) int64 array with no repeats, and u < v unless the graph is directed.
    `forced[i]` says that a cycle must use `edges[i]`. `labels[v]` is the user's name for v.
    """

    n: int
    edges: Ints = field(repr=False)
    forced: Bools = field(repr=False)
    labels: Sequence[Hashable] = field(repr=False)
    directed: bool = False
    name: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def from_edges(
        cls,
        n: int,
        edges: ArrayLike,
        *,
        forced: ArrayLike = (),
        labels: Sequence[Hashable] | None = None,
        directed: bool = False,
        name: str = "",
        notes: Sequence[str] = (),
    ) -> "Graph":
        """Build a graph from pairs of vertex numbers in 0..n-1.

        Loops and repeats are dropped, with a note. A `forced` pair is an edge even if `edges` omits it.
        """
        if not isinstance(n, int | np.integer) or n < 0:
            raise InputError(f"the number of vertices must be a whole number from 0, not {n!r}")
        n = int(n)
        check_size(n)
        if labels is not None and len(labels) != n:
            raise InputError(f"{len(labels)} labels were given for {n} vertices")
        pairs = _pairs(edges, n)
        check_size(n, len(pairs))
        proper = _keys(pairs, n, directed)
        keys = _distinct(proper)
        dropped = {"loop": len(pairs) - len(proper), "repeated edge": len(proper) - len(keys)}
        notes = [*notes, *(f"dropped {k:,} {what}{'s' * (k > 1)}" for what, k in dropped.items() if k)]
        is_forced = np.zeros(len(keys), np.bool_)
        if len(fixed := _pairs(forced, n)):
            fixed = _keys(fixed, n, directed)
            keys = _distinct(np.concatenate([keys, fixed]))
            is_forced = np.isin(keys, fixed)
        ends = np.empty((len(keys), 2), np.int64)
        ends[:, 0], ends[:, 1] = np.divmod(keys, max(n, 1))
        return cls(n, ends, is_forced, range(n) if labels is None else labels, directed, name, tuple(notes))

    def __post_init__(self) -> None:
        self.edges.flags.writeable = self.forced.flags.writeable = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Through the constructor, since pickling makes arrays writable."""
        return Graph, (self.n, self.edges, self.forced, self.labels, self.directed, self.name, self.notes)

    @property
    def m(self) -> int:
        return len(self.edges)

    @cached_property
    def _degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=self.n)

    @cached_property
    def _adjacency(self) -> Adjacency:
        # Edges are sorted, so a stable sort with the far ends first leaves each row sorted too.
        source = np.concatenate([self.edges[:, 1], self.edges[:, 0]])
        target = np.concatenate([self.edges[:, 0], self.edges[:, 1]])
        order = stable_order(source)
        start = np.zeros(self.n + 1, np.int64)
        np.cumsum(self._degrees, out=start[1:])
        return Adjacency(start, target[order], order % max(self.m, 1))

    @cached_property
    def _edge_keys(self) -> Ints:
        return np.append(self.edges[:, 0] * self.n + self.edges[:, 1], self.n * self.n)


# These are functions, not methods, to keep them out of the public interface.


def degrees(graph: Graph) -> Ints:
    return graph._degrees


def adjacency(graph: Graph) -> Adjacency:
    return graph._adjacency


def find_edges(graph: Graph, u: Ints, v: Ints) -> Ints:
    """For each pair (u[i], v[i]), its row in `graph.edges`, or -1."""
    if not graph.directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    wanted = u.astype(np.int64, copy=False) * graph.n + v
    order = wanted.argsort()  # sorted look-ups stay in the cache
    rows = np.empty_like(order)
    rows[order] = graph._edge_keys.searchsorted(wanted[order])
    return np.where(graph._edge_keys[rows] == wanted, rows, -1)


def tour_edges(graph: Graph, tour: Ints) -> Ints:
    """For each step of a closed tour, its row in `graph.edges`, or -1."""
    return find_edges(graph, tour, np.concatenate([tour[1:], tour[:1]]))


def is_cycle(graph: Graph, tour: Ints) -> bool:
    """Whether a permutation of the vertices uses only edges, and every forced one."""
    rows = tour_edges(graph, tour)
    return bool(rows.min() >= 0 and graph.forced[rows].sum() == graph.forced.sum())


def permutation(numbers: Any, n: int) -> Ints | None:
    """The numbers as a new array, if they are those from 0 to n - 1 in any order."""
    try:
        order = np.array(numbers if isinstance(numbers, np.ndarray) else list(numbers))
    except (TypeError, ValueError):
        return None
    whole = order.dtype.kind in "iu" or not order.size
    return (
        order.astype(np.int64)
        if whole and order.ndim == 1 and np.array_equal(np.sort(order), np.arange(n))
        else None
    )


def keeps(tour: Ints, pairs: Ints) -> bool:
    """Whether the two vertices of each pair are next to each other on a closed tour."""
    place = np.empty_like(tour)
    place[tour] = np.arange(len(tour))
    apart = np.abs(place[pairs[:, 0]] - place[pairs[:, 1]])
    return bool(((apart == 1) | (apart == len(tour) - 1)).all())


def _pairs(edges: ArrayLike, n: int) -> Ints:
    try:
        pairs = np.asarray(edges)
    except ValueError:
        raise InputError("edges must be pairs of vertex numbers") from None
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("edges must be pairs of vertex numbers")
    if pairs.min() < 0 or pairs.max() >= n:
        raise InputError(f"an edge names a vertex outside 0..{n - 1}")
    return pairs.astype(np.int64, copy=False)


def _keys(pairs: Ints, n: int, directed: bool) -> Ints:
    """One number for each pair that is not a loop."""
    u, v = pairs[:, 0], pairs[:, 1]
    keys = u * n + v if directed else np.minimum(u, v) * n + np.maximum(u, v)
    proper: Ints = keys[u != v]
    return proper


def _distinct(keys: Ints) -> Ints:
    keys = np.sort(keys)
    first = np.ones(len(keys), np.bool_)
    first[1:] = keys[1:] != keys[:-1]
    distinct: Ints = keys[first]
    return distinct
