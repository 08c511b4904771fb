"""Partition crossover on covers, which the paper does not have.

It follows the partition crossover for the TSP of Whitley, Hains and Howe (2009). The edges that only one
parent has fall into connected components. Taking a whole component from the other parent leaves no vertex
with three edges, so every choice of components gives a cover. Whether one component helps depends on the
others, because a cycle may pass through several. So the components are first tried one by one, and if they
are few, then all sets of them are tried.

Parent 0 is the first parent, whose cover becomes the child, and parent 1 is the donor. The edges that parent
p has in component c are `edges[p, bounds[c, p] : bounds[c + 1, p]]`. The child has component c from parent
`source[c]`.
"""

import numpy as np
from numpy.typing import ArrayLike

from hcma.memetic.costs import CostTable
from hcma.memetic.extensions.covers.edges import add_edge, remove_edge
from hcma.memetic.extensions.covers.layout import LINK, add_link, are_linked, count_defects, is_end
from hcma.memetic.extensions.covers.tours import cover_of, links_of, tour_of
from hcma.memetic.search import Search
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

# All sets are tried if there are at most this many components, but only until the edges that were exchanged
# reach this number for each vertex.
MAX_COMPONENTS = 16
MAX_EXCHANGES_PER_VERTEX = 4


def partition(first: ArrayLike, second: ArrayLike, search: Search) -> Ints:
    """The partition crossover: take those groups of edges from the second parent that improve the first.

    Parameters
    ----------
    first, second : array of int
        The parents' tours.
    search : Search
        The running search.

    Returns
    -------
    array of int
        The offspring.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> result = hcma.solve(graph, "guided", crossover=hcma.operators.partition)
    >>> result.status
    'hamiltonian'
    """
    child = cover_of(search.table, search.repair(first))
    donor = links_of(search.table, search.repair(second))
    take_components(child, donor, search.random_state, search.deadline)
    return tour_of(search.table, child, search.random_state)


def cross_with_opposite(tour: Ints, search: Search) -> Ints:
    """The partition crossover of a tour with a cover that avoids the tour's edges."""
    child = cover_of(search.table, search.repair(tour))
    donor = links_of(search.table, None)
    link_unlike(search.table, donor, child)
    take_components(child, donor, search.random_state, search.deadline)
    return tour_of(search.table, child, search.random_state)


def take_components(child: Array, donor: Array, random: Array, deadline: Deadline) -> None:
    """Give the cover `child` those components of the donor that leave it with the fewest defects."""
    n = len(child) - 1
    edges = np.empty((2, n, 2), np.int64)
    bounds = np.zeros((n + 1, 2), np.int64)
    count = _find_components(child, donor, np.zeros(n, np.bool_), np.empty(n, np.int64), edges, bounds)

    sizes = np.diff(bounds[: count + 1].sum(axis=1))
    smallest_first = np.argsort(sizes, kind="stable")
    source = np.zeros(count, np.int64)
    stoppable(_choose_components, deadline, child, edges, bounds, smallest_first, source, random)


@lean_kernel
def link_unlike(table: CostTable, cover: Array, other: Array) -> None:
    """Add links to `cover` for edges that `other` lacks, until no more fit. This gives an unlike parent."""
    for u in range(len(cover) - 1):
        for i in range(table.start[u], table.start[u + 1]):
            v = table.neighbour[i]
            has_room = is_end(cover, u) and is_end(cover, v)
            if has_room and not are_linked(cover, u, v) and not are_linked(other, u, v):
                add_link(cover, u, v)
                add_link(cover, v, u)


@lean_kernel
def _find_components(child: Array, donor: Array, seen: Bools, queue: Ints, edges: Ints, bounds: Ints) -> int:
    """Fill in `edges` and `bounds` by breadth-first search. Returns the number of components."""
    count = 0
    for first in range(len(seen)):
        if seen[first]:
            continue
        for parent in range(2):
            bounds[count + 1, parent] = bounds[count, parent]

        seen[first] = True
        queue[0] = first
        visited = 0
        queued = 1
        while visited < queued:
            u = queue[visited]
            visited += 1
            for parent in range(2):
                own = child if parent == 0 else donor
                other = donor if parent == 0 else child
                for link in range(2):
                    v = own[u, LINK + link]
                    if v < 0 or are_linked(other, u, v):
                        continue
                    if not seen[v]:
                        seen[v] = True
                        queue[queued] = v
                        queued += 1
                    if u < v:
                        row = bounds[count + 1, parent]
                        edges[parent, row, 0] = u
                        edges[parent, row, 1] = v
                        bounds[count + 1, parent] = row + 1

        if queued > 1:  # a vertex with the same edges in both parents is no component
            count += 1
    return count


@lean_kernel
def _choose_components(
    cover: Array, edges: Ints, bounds: Ints, order: Ints, source: Ints, random: Array, stop: Array
) -> None:
    """Keep each exchange that removes defects, and half of those that tie. Then try sets, if they are few."""
    for component in order:
        defects_before = count_defects(cover)
        if defects_before == 1 or stopped(stop):
            return

        _exchange(cover, edges, bounds, source, component)
        added_defects = count_defects(cover) - defects_before
        keeps_tie = random_below(random, 2) == 1
        if added_defects > 0 or (added_defects == 0 and not keeps_tie):
            _exchange(cover, edges, bounds, source, component)

    if len(order) <= MAX_COMPONENTS:
        _try_all_sets(cover, edges, bounds, order, source, stop)


@lean_kernel
def _try_all_sets(cover: Array, edges: Ints, bounds: Ints, order: Ints, source: Ints, stop: Array) -> None:
    """Go through the sets in the order of a Gray code, and end with the best.

    That order exchanges one component at each step, and the large ones least often. Bit k of a set stands for
    the component `order[k]`.
    """
    current_set = 0
    best_set = 0
    fewest_defects = count_defects(cover)
    exchanges_left = MAX_EXCHANGES_PER_VERTEX * len(cover)
    for step in range(1, 1 << len(order)):
        if fewest_defects == 1 or exchanges_left < 0 or stopped(stop):
            break

        bit = 0
        while (step >> bit) & 1 == 0:
            bit += 1
        current_set ^= 1 << bit
        exchanges_left -= _exchange(cover, edges, bounds, source, order[bit])

        if count_defects(cover) < fewest_defects:
            fewest_defects = count_defects(cover)
            best_set = current_set

    differences = current_set ^ best_set
    for bit in range(len(order)):
        if (differences >> bit) & 1:
            _exchange(cover, edges, bounds, source, order[bit])


@lean_kernel
def _exchange(cover: Array, edges: Ints, bounds: Ints, source: Ints, component: int) -> int:
    """Take a component from the parent that does not supply it now. Returns the number of edges added."""
    old = source[component]
    new = 1 - old
    source[component] = new

    for row in range(bounds[component, old], bounds[component + 1, old]):
        remove_edge(cover, edges[old, row, 0], edges[old, row, 1])
    for row in range(bounds[component, new], bounds[component + 1, new]):
        add_edge(cover, edges[new, row, 0], edges[new, row, 1])
    return int(bounds[component + 1, new] - bounds[component, new])
