"""The travelling salesman problem that a steering puts to LKH.

A user writes a `Problem`. `CheckedProblem.of` checks it against a graph and copies its arrays, and the rest
of hcma works with that copy.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcma.core.graph import Graph, find_edges
from hcma.lkh.fixed_edges import fault_in_fixed_edges
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import MAX_MATRIX_VERTICES

# LKH adds up several costs in 32 bits, and these limits leave it room to do so.
MAX_COST = 5_000_000
MAX_WEIGHT = 1_000_000

_ROWS_AT_ONCE = 256  # A matrix is compared in blocks of rows, which keeps the temporary arrays small.


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The costs that LKH sees in one call.

    A steering returns a `Problem` before each call to LKH. Every pair of vertices has a cost, and LKH looks
    for a tour of low total cost. `Problem()` is the standard reduction, in which an edge of the graph costs 1
    and any other pair costs 2. Unless `matrix` is given, a problem takes memory linear in the graph.

    All numbers must be whole. hcma copies the arrays when it receives the problem, so a steering may go on
    changing them in place.

    Parameters
    ----------
    active : array of bool, optional
        A mask over `search.graph.edges` of the edges that are on offer. By default, all are. An edge that
        is not active costs the same as a pair that is no edge.
    costs : int or array of int, default 1
        The cost of each active edge, from 0 to 5,000,000. An array has an entry for every edge of the graph.
    other : int, default 2
        Any pair u, v that is not an active edge costs `other + weights[u] + weights[v]`.
        It can be from 0 to 5,000,000.
    weights : int or array of int, default 0
        The weight of each vertex, from -1,000,000 to 1,000,000.
    fixed : array of shape (k, 2), optional
        Pairs of vertices that this call must keep next to each other. The graph's forced edges always are.
    matrix : array of shape (n, n), optional
        The cost of every pair, from 0 to 5,000,000, in place of `active`, `costs`, `other` and `weights`.
        It must be symmetric. Its diagonal is not used. A read-only array of integers with a diagonal of
        zeros is not copied; after a change to its memory, pass a new view of it.
    candidates : array of shape (n, k), optional
        With `matrix`, row v lists the vertices that LKH may join to v, best first. Without them LKH chooses
        its own, which takes longer than a short search does.

    Raises
    ------
    InputError
        From the search that receives the problem, if a field does not fit the graph. The message names the
        steering and the field.

    Examples
    --------
    A pair that is no edge costs 21, and 60 more if it touches vertex 3:

    >>> import hcma
    >>> problem = hcma.Problem(other=21, weights=[0, 0, 0, 60, 0])
    >>> problem.costs, problem.other
    (1, 21)
    """

    active: ArrayLike | None = None
    costs: ArrayLike = 1
    other: int = 2
    weights: ArrayLike = 0
    fixed: ArrayLike | None = None
    matrix: ArrayLike | None = None
    candidates: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class CheckedProblem:
    """A `Problem` that fits `graph`, with a read-only array of full length for each field.

    `fixed` includes the graph's forced edges. If there is a `matrix`, it alone gives the costs.
    """

    graph: Graph
    active: Bools
    costs: Ints
    other: int
    weights: Ints
    fixed: Ints
    matrix: Array | None
    candidates: Ints | None

    @classmethod
    def of(
        cls,
        problem: Problem,
        graph: Graph,
        source: str = "the problem",
        previous: "CheckedProblem | None" = None,
    ) -> "CheckedProblem":
        """Check and copy a problem. An `InputError` names `source` and the field that is at fault.

        If `previous` has an equal matrix, that is shared, which saves checking and copying it again.
        """
        if not isinstance(problem, Problem):
            raise InputError(f"{source} must give an hcma.Problem, not {type(problem).__name__}")

        try:
            checked = cls(
                graph,
                active=_active_mask(problem.active, graph.m),
                costs=_per_item("costs", problem.costs, graph.m, "edge of the graph", 0, MAX_COST),
                other=_other_cost(problem.other),
                weights=_per_item("weights", problem.weights, graph.n, "vertex", -MAX_WEIGHT, MAX_WEIGHT),
                fixed=_fixed_pairs(problem.fixed, graph),
                matrix=_matrix(problem.matrix, graph.n, None if previous is None else previous.matrix),
                candidates=_candidates(problem.candidates, graph.n),
            )
            checked._check_fields_agree()
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        return checked

    def between(self, u: ArrayLike, v: ArrayLike) -> Ints:
        """The cost of each pair `u[i]`, `v[i]`."""
        first, second = np.broadcast_arrays(u, v)
        if self.matrix is not None:
            return np.asarray(self.matrix[first, second], np.int64)

        rows = find_edges(self.graph, first.ravel(), second.ravel())
        costs = self.other + self.weights[first.ravel()] + self.weights[second.ravel()]
        on_edge = np.flatnonzero(rows >= 0)
        on_active_edge = on_edge[self.active[rows[on_edge]]]
        costs[on_active_edge] = self.costs[rows[on_active_edge]]
        return np.asarray(costs).reshape(first.shape)

    def steps(self, tour: Ints) -> Ints:
        """The cost of each step of a closed tour."""
        return self.between(tour, np.roll(tour, -1))

    def length(self, tour: Ints) -> int:
        """The cost of a closed tour."""
        return int(self.steps(tour).sum())

    @cached_property
    def fixed_costs(self) -> Ints:
        """The cost of each fixed pair."""
        return self.between(*self.fixed.T) if len(self.fixed) else np.empty(0, np.int64)

    @cached_property
    def lower_bound(self) -> int:
        """The length of a tour whose steps are all fixed or as cheap as any. No tour is shorter.

        If all edges cost the same and other pairs cost more, a cycle of active edges has this length.
        """
        free_steps = self.graph.n - len(self.fixed)
        return int(self.fixed_costs.sum()) + free_steps * self._cheapest_step()

    def _cheapest_step(self) -> int:
        if self.matrix is not None:
            return min(int(self.matrix[v, :v].min()) for v in range(1, self.graph.n))
        cheapest_other_pair = self.other + 2 * int(self.weights.min())
        return int(self.costs.min(initial=cheapest_other_pair, where=self.active))

    def _check_fields_agree(self) -> None:
        if self.matrix is None:
            if self.candidates is not None:
                raise InputError("candidates need a matrix; without one, the active edges are the candidates")
            return

        is_default = {
            "active": self.active.all(),
            "costs": (self.costs == Problem.costs).all(),
            "other": self.other == Problem.other,
            "weights": not self.weights.any(),
        }
        for field, unchanged in is_default.items():
            if not unchanged:
                raise InputError(f"matrix gives all the costs, so {field} cannot be given with it")


def _as_array(field: str, given: Any) -> Array:
    if np.ma.is_masked(given):
        raise InputError(f"{field} must have no masked entries")
    try:
        return np.asarray(given)
    except (TypeError, ValueError):
        raise InputError(f"{field} must be an array whose rows have one length") from None


def _check_whole(field: str, numbers: Array, least: int, most: int) -> None:
    """Raise `InputError` unless all entries are whole numbers from `least` to `most`."""
    if numbers.dtype.kind not in "biuf":
        raise InputError(f"{field} must hold whole numbers from {least:,} to {most:,}")
    if numbers.size == 0:
        return

    if numbers.dtype.kind == "f":
        fractions = numbers[numbers != np.rint(numbers)]
        if fractions.size:
            raise InputError(
                f"{field} must hold whole numbers, not {fractions[0]:g}; scale the values and round them"
            )

    for extreme in (numbers.min().item(), numbers.max().item()):
        if not least <= extreme <= most:
            raise InputError(f"{field} must lie between {least:,} and {most:,}, and {extreme:,} does not")


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _active_mask(given: ArrayLike | None, edge_count: int) -> Bools:
    if given is None:
        return _frozen(np.ones(edge_count, np.bool_))

    mask = _as_array("active", given)
    if mask.dtype != np.bool_ or mask.shape != (edge_count,):
        raise InputError(
            f"active must hold True or False for each of the {edge_count:,} edges of the graph, "
            f"not an array of {mask.dtype} with shape {mask.shape}"
        )
    if not mask.any():
        raise InputError("active must leave at least one edge on offer")
    return _frozen(mask.copy())


def _per_item(field: str, given: ArrayLike, count: int, item: str, least: int, most: int) -> Ints:
    """A field that is one number for all items, or an array with a number for each."""
    numbers = _as_array(field, given)
    if numbers.shape not in ((), (count,)):
        raise InputError(
            f"{field} must be one number, or have one for each {item} ({count:,} in all), "
            f"not the shape {numbers.shape}"
        )
    _check_whole(field, numbers, least, most)
    return _frozen(np.full(count, numbers, np.int64))


def _other_cost(given: int) -> int:
    number = _as_array("other", given)
    if number.shape != ():
        raise InputError("other must be one number; weights makes it differ between pairs")
    _check_whole("other", number, 0, MAX_COST)
    return int(number)


def _fixed_pairs(given: ArrayLike | None, graph: Graph) -> Ints:
    """The given pairs and the graph's forced edges, each once, with the lower vertex first."""
    forced = graph.edges.compress(graph.forced, axis=0)
    pairs = _as_array("fixed", () if given is None else given)
    if pairs.size == 0:
        return _frozen(forced)

    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"fixed must have rows of two vertices, not the shape {pairs.shape}")
    _check_whole("fixed", pairs, 0, graph.n - 1)

    pairs = np.sort(np.concatenate([forced, pairs.astype(np.int64)]), axis=1)
    keys = np.unique(pairs[:, 0] * graph.n + pairs[:, 1])
    pairs = np.column_stack(np.divmod(keys, graph.n))

    fault = fault_in_fixed_edges(graph.n, pairs)
    if fault:
        what = "fixed, with the graph's forced edges," if len(forced) else "fixed"
        raise InputError(f"{what} fits no tour: {fault}")
    return _frozen(pairs)


def _matrix(given: ArrayLike | None, n: int, previous: Array | None) -> Array | None:
    """The matrix, read-only and with a diagonal of zeros. `previous` is returned if it is equal."""
    if given is None:
        return None
    if n > MAX_MATRIX_VERTICES:
        raise InputError(f"matrix can have at most {MAX_MATRIX_VERTICES:,} rows, not {n:,}")

    matrix = _as_array("matrix", given)
    if matrix.shape != (n, n):
        raise InputError(f"matrix must have the shape {(n, n)}, not {matrix.shape}")
    if previous is not None and equal_matrices(matrix, previous):
        return previous

    if matrix.flags.writeable or matrix.diagonal().any():
        matrix = matrix.copy()
        np.fill_diagonal(matrix, 0)
    _check_whole("matrix", matrix, 0, MAX_COST)
    if not _is_symmetric(matrix):
        u, v = np.argwhere(matrix != matrix.T)[0]
        raise InputError(f"matrix must be symmetric, but its entries [{u}, {v}] and [{v}, {u}] differ")

    if matrix.dtype.kind not in "iu" or matrix.dtype.itemsize < 2:
        matrix = matrix.astype(np.int32)
    return _frozen(matrix)


def equal_matrices(first: Array, second: Array) -> bool:
    """As `np.array_equal`, but it stops at the first block of rows that differs.

    Two views of the same memory count as different, since it may have changed between their making.
    """
    if first is second:
        return True
    if np.may_share_memory(first, second):
        return False
    blocks = (slice(row, row + _ROWS_AT_ONCE) for row in range(0, len(first), _ROWS_AT_ONCE))
    return first.shape == second.shape and all(np.array_equal(first[rows], second[rows]) for rows in blocks)


def _is_symmetric(matrix: Array) -> bool:
    """Compare square tiles, which fit in the cache when they are transposed."""
    blocks = [slice(row, row + _ROWS_AT_ONCE) for row in range(0, len(matrix), _ROWS_AT_ONCE)]
    for index, rows in enumerate(blocks):
        for columns in blocks[: index + 1]:
            if not np.array_equal(matrix[rows, columns], matrix[columns, rows].T):
                return False
    return True


def _candidates(given: ArrayLike | None, n: int) -> Ints | None:
    if given is None:
        return None

    candidates = _as_array("candidates", given)
    if candidates.ndim != 2 or len(candidates) != n or not 0 < candidates.shape[1] < n:
        raise InputError(
            f"candidates must have a row for each of the {n:,} vertices, and from 1 to {n - 1:,} columns, "
            f"not the shape {candidates.shape}"
        )
    _check_whole("candidates", candidates, 0, n - 1)
    if (candidates == np.arange(n)[:, np.newaxis]).all(axis=1).any():
        raise InputError("candidates must name another vertex in every row than the row's own")
    return _frozen(candidates.astype(np.int64))
