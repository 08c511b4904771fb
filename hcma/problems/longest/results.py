"""The results of `longest` and `cover`."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class _BoundedResult:
    """The fields that `Longest` and `Cover` share. Their docstrings describe them."""

    name: str
    vertices: int
    edges: int
    directed: bool
    bound: int
    gap: int
    optimal: bool
    seconds: float
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields, as `--json` prints them."""
        return dict(vars(self))


@dataclass(frozen=True, kw_only=True)
class Longest(_BoundedResult):
    """The result of `longest`: the longest cycle or path that was found, and a bound on any other.

    Attributes
    ----------
    cycle : list of vertices, or None
        The longest cycle or path found, in order, or None if none was found. It has been verified.
    path : bool
        Whether a path was asked for, and not a cycle.
    bound : int
        No cycle, or path, that meets the question has more vertices than this.
    gap : int
        The bound less the number of vertices in `cycle`.
    optimal : bool
        Whether the gap is 0. If `cycle` is then None, it is proved that there is no cycle or path.
    name : str
        The name of the graph.
    vertices, edges : int
        The size of the graph, without its forbidden edges.
    directed : bool
        Whether the graph is directed.
    seconds : float
        The wall-clock time of the search.
    notes : list of str
        Remarks on the input and on the search, such as that loops were dropped.

    Examples
    --------
    >>> import hcma
    >>> result = hcma.longest([(1, 2), (2, 3), (3, 1), (3, 4)])
    >>> sorted(result.cycle), result.bound, result.optimal
    ([1, 2, 3], 3, True)
    """

    cycle: list[Hashable] | None = field(repr=False)
    path: bool


@dataclass(frozen=True, kw_only=True)
class Cover(_BoundedResult):
    """The result of `cover`: the fewest disjoint paths found to hold every vertex, and a bound on any others.

    Attributes
    ----------
    paths : list of lists of vertices
        The paths, longest first. A path may be a single vertex. They have been verified.
    to_add : list of pairs of vertices, or None
        The edges that the graph lacks to join the paths, in their order, into a Hamiltonian cycle. It is
        None if the graph has too few vertices for a cycle.
    bound : int
        No cover has fewer paths than this.
    gap : int
        The number of paths less the bound.
    optimal : bool
        Whether the gap is 0.
    name : str
        The name of the graph.
    vertices, edges : int
        The size of the graph, without its forbidden edges.
    directed : bool
        Whether the graph is directed.
    seconds : float
        The wall-clock time of the search.
    notes : list of str
        Remarks on the input and on the search, such as that an added edge may be needless.

    Examples
    --------
    >>> import hcma
    >>> result = hcma.cover([("hub", "a"), ("hub", "b"), ("hub", "c")])
    >>> [len(path) for path in result.paths], len(result.to_add), result.optimal
    ([3, 1], 2, True)
    """

    paths: list[list[Hashable]] = field(repr=False)
    to_add: list[tuple[Hashable, Hashable]] | None = field(repr=False)
