"""The immutable graph that readers produce and engines take, and functions that look up its edges."""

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
    """The neighbours of every vertex, as compressed sparse rows.

    The entries of vertex v are at the indices i from `start[v]` up to `start[v + 1]`. `neighbour[i]` is a
    neighbour of v, and `edge[i]` is the row of `graph.edges` that joins the two.

    In an undirected graph, each vertex's entries are sorted by neighbour. An arc of a digraph is listed at
    both its ends, and a vertex has the arcs into it before the arcs out of it.
    """

    start: Ints
    neighbour: Ints
    edge: Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """An immutable simple graph on the vertices 0 to n - 1.

    Make one with `hcma.read`, `hcma.generate` or `Graph.from_edges`. The constructor checks nothing.

    Attributes
    ----------
    n : int
        The number of vertices.
    edges : ndarray of int64, shape (m, 2)
        The edges, sorted and with no repeats. The smaller vertex comes first, unless the graph is directed.
    forced : ndarray of bool, shape (m,)
        Whether a cycle must use the edge in the same row of `edges`.
    labels : sequence
        The user's name for each vertex.
    directed : bool
        Whether each row of `edges` is an arc from its first vertex to its second.
    name : str
        The graph's name in results and messages.
    notes : tuple of str
        What was dropped or assumed when the graph was read.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.Graph.from_edges(3, [(2, 0), (0, 1)], forced=[(1, 2)], labels="abc")
    >>> graph.edges.tolist()
    [[0, 1], [0, 2], [1, 2]]
    >>> graph.forced.tolist()
    [False, False, True]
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
        """Build a graph from pairs of vertex numbers. Loops and repeated edges are dropped, with a note.

        Parameters
        ----------
        n : int
            The number of vertices.
        edges : array_like of int, shape (m, 2)
            Pairs of numbers from 0 to n - 1.
        forced : array_like of int, shape (k, 2), optional
            The edges that a cycle must use. They are added if `edges` omits them.
        labels : sequence, optional
            A name for each vertex, which results use in place of its number.
        directed : bool, default False
            Take each pair as an arc from its first vertex to its second.
        name : str, optional
            The graph's name in results and messages.
        notes : sequence of str, optional
            Remarks that every result on this graph will repeat.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If the edges are not pairs of vertex numbers, or the number of labels is not `n`.
        LimitError
            If the graph is past hcma's limits of size.

        Examples
        --------
        >>> import hcma
        >>> graph = hcma.Graph.from_edges(3, [(0, 1), (1, 0), (2, 2)])
        >>> graph.m, graph.notes
        (1, ('dropped 1 loop', 'dropped 1 repeated edge'))
        """
        if not isinstance(n, int | np.integer) or n < 0:
            raise InputError(f"the number of vertices must be a whole number from 0, not {n!r}")
        n = int(n)
        check_size(n)

        if labels is None:
            labels = range(n)
        elif len(labels) != n:
            raise InputError(f"{len(labels)} labels were given for {n} vertices")

        pairs = _checked_pairs(edges, n)
        check_size(n, len(pairs))

        keys_with_repeats = _keys_without_loops(pairs, n, directed)
        keys = _sorted_distinct(keys_with_repeats)
        loops = len(pairs) - len(keys_with_repeats)
        repeats = len(keys_with_repeats) - len(keys)

        is_forced = np.zeros(len(keys), np.bool_)
        forced_pairs = _checked_pairs(forced, n)
        if len(forced_pairs):
            forced_keys = _keys_without_loops(forced_pairs, n, directed)
            loops += len(forced_pairs) - len(forced_keys)
            keys = _sorted_distinct(np.concatenate([keys, forced_keys]))
            is_forced = np.isin(keys, forced_keys)

        sorted_edges = np.empty((len(keys), 2), np.int64)
        sorted_edges[:, 0], sorted_edges[:, 1] = np.divmod(keys, max(n, 1))
        all_notes = (*notes, *_notes_on_dropped(loops, repeats))
        return cls(n, sorted_edges, is_forced, labels, directed, name, all_notes)

    def __post_init__(self) -> None:
        self.edges.flags.writeable = False
        self.forced.flags.writeable = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Unpickle through the constructor, because pickling makes the arrays writable again."""
        return Graph, (self.n, self.edges, self.forced, self.labels, self.directed, self.name, self.notes)

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.edges)

    @cached_property
    def _degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=self.n)

    @cached_property
    def _adjacency(self) -> Adjacency:
        # Each edge is listed twice, first at its larger end. The edges are sorted, so a stable sort by
        # vertex then leaves each vertex's smaller neighbours in order, followed by its larger ones.
        vertex = np.concatenate([self.edges[:, 1], self.edges[:, 0]])
        neighbour = np.concatenate([self.edges[:, 0], self.edges[:, 1]])
        order = stable_order(vertex)

        start = np.zeros(self.n + 1, np.int64)
        np.cumsum(self._degrees, out=start[1:])
        return Adjacency(start, neighbour[order], order % max(self.m, 1))

    @cached_property
    def _edge_keys(self) -> Ints:
        """The key u * n + v of each edge, and then a larger one, at which every binary search can end."""
        keys = self.edges[:, 0] * self.n + self.edges[:, 1]
        return np.append(keys, self.n * self.n)


# The following are functions, and not methods of `Graph`, to keep them out of the public interface.


def degrees(graph: Graph) -> Ints:
    """Return the degree of each vertex. In a digraph it counts the arcs in and the arcs out."""
    return graph._degrees


def forced_degrees(graph: Graph) -> Ints:
    """Return the number of forced edges at each vertex, as a new array."""
    return np.bincount(graph.edges[graph.forced].ravel(), minlength=graph.n)


def adjacency(graph: Graph) -> Adjacency:
    """Return the graph's adjacency lists, which are built only once."""
    return graph._adjacency


def find_edges(graph: Graph, u: Ints, v: Ints) -> Ints:
    """Return for each pair (u[i], v[i]) its row in `graph.edges`, or -1 if it is not an edge."""
    if not graph.directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    wanted = u.astype(np.int64, copy=False) * graph.n + v

    # The binary searches are much quicker in sorted order, because they stay in the processor's cache.
    order = wanted.argsort()
    rows = np.empty_like(order)
    rows[order] = graph._edge_keys.searchsorted(wanted[order])

    return np.where(graph._edge_keys[rows] == wanted, rows, -1)


def tour_edges(graph: Graph, tour: Ints) -> Ints:
    """Return for each step of a closed tour its row in `graph.edges`, or -1 if it is a conflicting edge."""
    successors = np.concatenate([tour[1:], tour[:1]])
    return find_edges(graph, tour, successors)


def is_cycle(graph: Graph, tour: Ints) -> bool:
    """Whether a tour uses only edges of the graph, and every forced one."""
    rows = tour_edges(graph, tour)
    if rows.min() < 0:
        return False
    return bool(graph.forced[rows].sum() == graph.forced.sum())


def permutation(numbers: Any, n: int) -> Ints | None:
    """Return the numbers as a new array if they are 0 to n - 1 in some order, and None otherwise."""
    try:
        order = np.array(numbers if isinstance(numbers, np.ndarray) else list(numbers))
    except (TypeError, ValueError):
        return None

    are_integers = order.dtype.kind in "iu" or order.size == 0
    if not are_integers or order.ndim != 1:
        return None
    if not np.array_equal(np.sort(order), np.arange(n)):
        return None
    return order.astype(np.int64)


def has_steps(tour: Ints, pairs: Ints) -> bool:
    """Whether the two vertices of each pair are next to each other on a closed tour."""
    position = np.empty_like(tour)
    position[tour] = np.arange(len(tour))

    distance = np.abs(position[pairs[:, 0]] - position[pairs[:, 1]])
    are_adjacent = (distance == 1) | (distance == len(tour) - 1)
    return bool(are_adjacent.all())


def _checked_pairs(edges: ArrayLike, n: int) -> Ints:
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


def _keys_without_loops(pairs: Ints, n: int, directed: bool) -> Ints:
    """Pack each pair u, v into the one number u * n + v, so that edges can be sorted as numbers."""
    u, v = pairs.T
    if not directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    keys: Ints = (u * n + v)[u != v]
    return keys


def _sorted_distinct(keys: Ints) -> Ints:
    """Do as `np.unique` does. Some versions of numpy do that by hashing, which is much slower."""
    keys = np.sort(keys)
    is_first = np.ones(len(keys), np.bool_)
    is_first[1:] = keys[1:] != keys[:-1]
    distinct: Ints = keys[is_first]
    return distinct


def _notes_on_dropped(loops: int, repeats: int) -> list[str]:
    notes = []
    for count, noun in [(loops, "loop"), (repeats, "repeated edge")]:
        if count:
            plural = "s" if count > 1 else ""
            notes.append(f"dropped {count:,} {noun}{plural}")
    return notes
