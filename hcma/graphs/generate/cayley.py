"""Cayley graphs, which join each element of a group to its products with two generators."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import graph_of, require, ring
from hcma.runtime.limits import check_size

Element: TypeAlias = tuple[int, ...]


def directed_torus(rows: int, columns: int) -> Graph:
    """Return the product of two directed cycles: a grid whose arcs go right and down, and wrap round."""
    require(min(rows, columns) >= 2, "a directed torus needs sides from 2")
    n = rows * columns
    check_size(n, 2 * n)
    cells = np.arange(n).reshape(rows, columns)
    return graph_of(f"directed-torus-{rows}x{columns}", n, ring(cells), ring(cells.T), directed=True)


def sigma_tau(n: int) -> Graph:
    """Return the digraph of the orders of n things, with arcs that rotate an order or swap its first two.

    It has no Hamiltonian cycle if n is even.
    """
    require(3 <= n <= 20, "a sigma-tau digraph needs n from 3, and n! vertices must fit in memory")
    check_size(math.factorial(n), 2 * math.factorial(n))

    def products(order: Element) -> list[Element]:
        rotated = (*order[1:], order[0])
        swapped = (order[1], order[0], *order[2:])
        return [rotated, swapped]

    return _cayley_graph(f"sigma-tau-{n}", tuple(range(n)), products, directed=True)


def modular_group(p: int) -> Graph:
    """Return the cubic Cayley graph of PSL(2, p) for the maps -1/z and -1/(z + 1).

    An element (a, b, c, d) is the 2 x 2 matrix modulo p with the rows (a, b) and (c, d).
    """
    n = p * (p * p - 1) // 2
    check_size(n, 3 * n // 2)
    require(p >= 3 and all(p % d for d in range(2, p)), "a modular group needs an odd prime")

    def normalised(*matrix: int) -> Element:
        """A matrix and its negative are the same element, which the smaller of the two stands for."""
        positive = tuple(entry % p for entry in matrix)
        negative = tuple(-entry % p for entry in matrix)
        return min(positive, negative)

    def products(matrix: Element) -> list[Element]:
        a, b, c, d = matrix
        return [normalised(b, -a, d, -c), normalised(b, b - a, d, d - c)]

    return _cayley_graph(f"modular-group-{p}", (1, 0, 0, 1), products, directed=False)


def _cayley_graph(
    name: str, identity: Element, products: Callable[[Element], list[Element]], directed: bool
) -> Graph:
    """Find the group by breadth-first search from its identity, and number the elements in that order."""
    elements = [identity]
    number = {identity: 0}
    heads = []
    for element in elements:  # The list grows while it is read, until the group is complete.
        for product in products(element):
            if product not in number:
                number[product] = len(elements)
                elements.append(product)
            heads.append(number[product])

    n = len(elements)
    arcs = (np.arange(n)[:, None], np.reshape(heads, (n, -1)))
    return graph_of(name, n, arcs, directed=directed)
