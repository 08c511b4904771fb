"""Checks of the arrays that operators hand to the search.

Compiled code trusts its indices, so a wrong vertex number would crash the process. Each function here returns
a new array of the type that kernels take, or raises an `InputError`.
"""

import reprlib
from collections.abc import Iterator
from numbers import Integral
from typing import Any

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.errors import InputError

MAX_PAIR_COST = 2**16 - 1  # The agents' matrix has entries of 16 bits.


def vertices(given: Any, n: int, what: str) -> Ints:
    """Vertex numbers, in an array of any shape."""
    numbers = _whole_numbers(given)
    if numbers is None or not _all_between(numbers, 0, n - 1):
        raise InputError(f"{what} must be made of vertex numbers from 0 to {n - 1}, not {_shown(given)}")
    return numbers


def pairs(given: Any, n: int) -> Ints:
    """Rows of two vertex numbers."""
    numbers = vertices(given, n, "pairs")
    if numbers.size and (numbers.ndim != 2 or numbers.shape[1] != 2):
        raise InputError(f"pairs must have rows of two vertices, not the shape {numbers.shape}")
    return numbers.reshape(-1, 2)


def permutation(given: Any, n: int, demand: str) -> Ints:
    """Each vertex number once. `demand` begins the error's message, as in "swap must return"."""
    order = _whole_numbers(given)
    if order is None or order.ndim != 1:
        fault = f"not {_shown(given)}"
    elif len(order) != n:
        fault = f"but this one has {len(order):,} entries"
    elif not _all_between(order, 0, n - 1):
        fault = f"but this one has {order.min() if order.min() < 0 else order.max()}"
    else:
        is_listed = np.zeros(n, np.bool_)
        is_listed[order] = True
        if is_listed.all():
            return order
        fault = f"but this one lacks {is_listed.argmin()}"
    raise InputError(f"{demand} a tour that lists each number from 0 to {n - 1} once, {fault}")


def edge_mask(given: Any, graph: Graph) -> Bools:
    """True or False for each row of `graph.edges`."""
    mask: Bools = np.array(given)
    if mask.dtype != np.bool_ or mask.shape != (graph.m,):
        raise InputError(f"active must hold True or False for each of the {graph.m:,} edges of the graph")
    return mask


def pair_costs(given: Any, pairs: Ints, graph: Graph, active: Bools) -> Ints:
    """A cost above 1 for each pair. The operators rely on it that the active edges, and only they, cost 1."""
    costs = _whole_numbers(given)
    if costs is None or costs.shape not in ((), (len(pairs),)) or not _all_between(costs, 2, MAX_PAIR_COST):
        raise InputError(f"costs must give each of the pairs a whole number from 2 to {MAX_PAIR_COST:,}")

    u, v = pairs.T
    rows = find_edges(graph, u, v)
    if (u == v).any() or active[rows[rows >= 0]].any():
        raise InputError("pairs must not include an active edge, or join a vertex to itself")
    return np.full(len(pairs), costs)


def patience(given: Any) -> int:
    """The parameter of that name, which the annealing and the breakout walk have."""
    if not isinstance(given, Integral) or not 1 <= int(given) <= 10**6:
        raise InputError(f"patience must be a whole number from 1 to 1,000,000, not {given!r}")
    return int(given)


def _whole_numbers(given: Any) -> Ints | None:
    """An array, a list or any other iterable as a new int64 array, or None if it holds anything else."""
    if isinstance(given, Iterator) or (hasattr(given, "__iter__") and not hasattr(given, "__getitem__")):
        given = list(given)
    try:
        numbers = np.asarray(given)
    except (TypeError, ValueError):
        return None
    if numbers.size and numbers.dtype.kind not in "iu":
        return None
    return numbers.astype(np.int64, order="C")


def _all_between(numbers: Ints, least: int, most: int) -> bool:
    return numbers.size == 0 or bool(least <= numbers.min() and numbers.max() <= most)


def _shown(given: Any) -> str:
    if isinstance(given, np.ndarray):
        return f"this array of {given.dtype} with shape {given.shape}"
    return reprlib.repr(given)
