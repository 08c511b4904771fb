"""Cayley graphs and digraphs of two generators."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import joined, require
from hcma.runtime.limits import check_size

Element: TypeAlias = tuple[int, ...]


def directed_torus(rows: int, columns: int) -> Graph:
    """The product of two directed cycles."""
    require(min(rows, columns) >= 2, "a directed torus needs sides from 2")
    check_size(n := rows * columns, 2 * n)
    cell = np.arange(n).reshape(rows, columns)
    steps = [(cell, np.roll(cell, -1, axis)) for axis in (0, 1)]
    return joined(f"directed-torus-{rows}x{columns}", n, *steps, directed=True)


def sigma_tau(n: int) -> Graph:
    """The orders of n things, with arcs that rotate them and swap the first two. No cycle if n is even."""
    require(3 <= n <= 20, "a sigma-tau digraph needs n from 3, and n! vertices must fit in memory")
    check_size(math.factorial(n), 2 * math.factorial(n))

    def moves(order: Element) -> list[Element]:
        return [(*order[1:], order[0]), (order[1], order[0], *order[2:])]

    return _cayley(f"sigma-tau-{n}", tuple(range(n)), moves, directed=True)


def modular_group(p: int) -> Graph:
    """The cubic Cayley graph of PSL(2, p) for -1/z and -1/(z + 1), on p (p^2 - 1) / 2 vertices."""
    check_size(n := p * (p * p - 1) // 2, 3 * n // 2)
    require(p >= 3 and all(p % d for d in range(2, p)), "a modular group needs an odd prime")

    def moves(matrix: Element) -> list[Element]:
        a, b, c, d = matrix
        products = [(b, -a, d, -c), (b, b - a, d, d - c)]
        # A matrix and its negative are one element.
        return [min(tuple(sign * x % p for x in product) for sign in (1, -1)) for product in products]

    return _cayley(f"modular-group-{p}", (1, 0, 0, 1), moves, directed=False)


def _cayley(name: str, identity: Element, moves: Callable[[Element], list[Element]], directed: bool) -> Graph:
    elements, number, heads = [identity], {identity: 0}, []
    for element in elements:  # which grows until the group is complete
        for product in moves(element):
            if product not in number:
                number[product] = len(elements)
                elements.append(product)
            heads.append(number[product])
    n = len(elements)
    return joined(name, n, (np.arange(n)[:, None], np.reshape(heads, (n, -1))), directed=directed)
