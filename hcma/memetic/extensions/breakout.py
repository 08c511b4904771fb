"""The breakout walk, a local search that the paper does not have.

A tour without its conflicting edges is a set of paths. In a step, the end of a path takes an edge to a
neighbour, the pivot. The pivot releases one of its own neighbours, which becomes the new end. Two ends that
meet vanish. Unlike LKH, the walk may close short cycles on its way, and open them again later.

Each vertex and each cycle has a weight. A step may not raise the total weight of the ends and the cycles.
Where no such step exists, the weight of the end or cycle grows, until it pays to move on. This is the idea of
Morris's breakout method (1993). The weights fade with time, and all walks of a search share them.

The array `weights` has n entries for the vertices, followed by a hash table for the cycles. The array `clock`
has one entry, which counts the steps of all walks.
"""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from hcma.memetic import arguments
from hcma.memetic.costs import CostTable, step_cost
from hcma.memetic.extensions.covers.edges import add_edge, rebuild, remove_edge
from hcma.memetic.extensions.covers.layout import (
    CYCLE_START,
    FORCED,
    HASH,
    LINK,
    SECOND_LINK,
    SIZE,
    count_defects,
    defect_at,
    is_end,
    other_link,
)
from hcma.memetic.extensions.covers.splay_trees import side_of, splay, splay_vertex_at
from hcma.memetic.extensions.covers.tours import cover_of, tour_of
from hcma.memetic.search import Search
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import inner_kernel, lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

WEIGHT_STEP = 0.3  # what the weight of an end or a cycle gains when it stays
HALF_LIFE = 20  # after this many steps for each vertex, all weights fall halfway back to 1
MAX_PIVOTS = 32  # the most neighbours that one step looks at
MAX_CYCLE_EDGES = 64  # the most edges of a cycle that one step looks at
WORK_PER_STEP = 6

# The arrays `weights` and `clock` of each search.
_memories: WeakKeyDictionary[Search, tuple[Array, Ints]] = WeakKeyDictionary()


class Breakout:
    """The breakout walk, a local search that moves the ends of a tour's paths under growing weights.

    Call it as `breakout(tour, search)`. It returns the best tour that it meets after its first steps, which
    may be worse than the given one.

    Parameters
    ----------
    patience : int, default 25
        A walk ends when so many steps for each vertex have not removed a quarter of the ends and cycles.

    Raises
    ------
    InputError
        If `patience` is not a whole number from 1 to a million.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> hcma.solve(graph, "guided", local_search=hcma.operators.Breakout(patience=1000)).stage
    'generation 1: breakout'
    """

    def __init__(self, patience: int = 25) -> None:
        self.__name__ = type(self).__name__.lower()
        self.patience = arguments.patience(patience)
        self.work = 0  # of all calls, in the units of `operator_selection.py`

    def __call__(self, tour: ArrayLike, search: Search) -> Ints:
        n = search.graph.n
        if search not in _memories:
            _memories[search] = np.ones(n + min(16 * n, 2**20)), np.zeros(1, np.int64)
        weights, clock = _memories[search]

        cover = cover_of(search.table, search.repair(tour))
        best = cover.copy()
        steps_before = int(clock[0])
        patience = self.patience * n
        stoppable(
            _walk, search.deadline, search.table, cover, best, weights, clock, patience, search.random_state
        )
        self.work += WORK_PER_STEP * (int(clock[0]) - steps_before)

        rebuild(best)
        return tour_of(search.table, best, search.random_state)


@lean_kernel
def _walk(
    table: CostTable,
    cover: Array,
    best: Array,
    weights: Array,
    clock: Ints,
    patience: int,
    random: Array,
    stop: Array,
) -> None:
    """Walk until `patience` steps fail to remove a quarter of the defects.

    The links of the cover with the fewest defects are left in `best`.
    """
    n = len(cover) - 1
    time_limit = 0
    target_defects = n  # reaching this number extends the limit
    fewest_defects = n + 1
    end = -1  # the end that moved last

    # Early covers are too much like the start to be worth keeping. Copies take linear time, so they are few.
    next_copy = max(clock[0] + patience // 4, n // 16)

    while not stopped(stop):
        defects = count_defects(cover)
        if defects <= target_defects:
            target_defects = 3 * defects // 4
            time_limit = clock[0] + patience

        # Half of the steps go on with the same end, and the others take a random defect.
        v = end
        if end < 0 or random_below(random, 2) == 1:
            v = defect_at(cover, random_below(random, defects))
        splay(cover, v)
        is_on_cycle = cover[v, CYCLE_START] >= 0

        is_solved = defects == 1 and is_on_cycle
        if is_solved or (defects < fewest_defects and clock[0] >= next_copy):
            fewest_defects = defects
            next_copy = clock[0] + n // 16
            _copy_links(cover, best)
        if is_solved or clock[0] >= time_limit:
            return

        clock[0] += 1
        if clock[0] % (HALF_LIFE * n) == 0:
            for k in range(len(weights)):
                weights[k] = (1 + weights[k]) / 2

        if is_on_cycle:
            _try_to_open_cycle(cover, weights, v, random)
            end = -1
        else:
            end = _try_to_move_end(table, cover, weights, v, random)


@inner_kernel
def _try_to_open_cycle(cover: Array, weights: Array, root: int, random: Array) -> None:
    """Raise the weight of a cycle, and cut it open if two ends would weigh no more."""
    index = _cycle_index(cover, weights, cover[root, HASH])
    weights[index] += WEIGHT_STEP

    u, v = _lightest_edge(cover, weights, root, random)
    if u >= 0 and weights[u] + weights[v] <= weights[index]:
        remove_edge(cover, u, v)


@inner_kernel
def _try_to_move_end(table: CostTable, cover: Array, weights: Array, end: int, random: Array) -> int:
    """Make the best step from an end, or raise its weight. Returns the new end, or -1 if it is gone."""
    pivot, released = _best_step(table, cover, weights, end, random)
    if pivot < 0:
        weights[end] += WEIGHT_STEP
        return end

    if released >= 0:
        remove_edge(cover, pivot, released)
    add_edge(cover, end, pivot)
    return released


@lean_kernel
def _best_step(table: CostTable, cover: Array, weights: Array, end: int, random: Array) -> tuple[int, int]:
    """The pivot and the released vertex of the step that leaves the least weight.

    The pivot is -1 if every step would add weight. The released vertex is -1 if the pivot is an end itself.
    """
    start = table.start
    defects = count_defects(cover)
    degree = start[end + 1] - start[end]

    best_pivot = -1
    best_released = -1
    least_added = weights[end] + 1e-9  # every step removes the weight of this end, and may add as much

    i = start[end] + random_below(random, degree)
    for tried in range(min(degree, MAX_PIVOTS)):
        i = i + 1 if i + 1 < start[end + 1] else start[end]
        pivot = table.neighbour[i]
        is_usable = table.active[i]

        # A sample of very many neighbours would miss the other ends, so some tries go to random defects.
        if degree > MAX_PIVOTS and tried < min(defects, MAX_PIVOTS // 2):
            pivot = defect_at(cover, random_below(random, defects))
            is_usable = pivot != end and step_cost(table, end, pivot) == 1
        if not is_usable or pivot == cover[end, LINK]:
            continue

        splay(cover, pivot)
        side_of_end = side_of(cover, pivot, end)  # -1 if the pivot is on another path or cycle

        # A pivot that is an end releases its empty second link. Any other releases a link that is not forced.
        first_link = 1 if is_end(cover, pivot) else cover[pivot, FORCED]
        for link in range(first_link, 2):
            released = int(np.int64(cover[pivot, LINK + link]))
            added = weights[released] if released >= 0 else -weights[pivot]

            if cover[pivot, CYCLE_START] >= 0:  # the step opens the pivot's cycle
                added -= weights[_cycle_index(cover, weights, cover[pivot, HASH])]
            elif side_of_end >= 0 and added < least_added and side_of(cover, pivot, released) != side_of_end:
                # The step closes a cycle, which is the pivot with all that lies on the side of the end.
                if released < 0 and cover[pivot, SIZE] == len(cover) - 1:
                    return pivot, released
                rest_of_path = cover[pivot, 1 - side_of_end]
                cycle_hash = cover[pivot, HASH] - cover[rest_of_path, HASH]
                added += weights[_cycle_index(cover, weights, cycle_hash)]

            if added < least_added:
                least_added = added
                best_pivot = pivot
                best_released = released
    return best_pivot, best_released


@lean_kernel
def _lightest_edge(cover: Array, weights: Array, root: int, random: Array) -> tuple[int, int]:
    """The edge of a cycle whose ends weigh least. On a long cycle, only a random stretch is looked at.

    Returns -1 and -1 if all those edges are forced.
    """
    size = cover[root, SIZE]
    u = root
    if size > MAX_CYCLE_EDGES:
        u = splay_vertex_at(cover, root, random_below(random, size))

    best_u = -1
    best_v = -1
    least_weight = np.inf
    previous = cover[u, LINK]
    for _ in range(min(size, MAX_CYCLE_EDGES)):
        v = other_link(cover, u, previous)
        link = 1 if v == cover[u, SECOND_LINK] else 0
        is_forced = link < cover[u, FORCED]
        if weights[u] + weights[v] < least_weight and not is_forced:
            least_weight = weights[u] + weights[v]
            best_u = u
            best_v = v
        previous = u
        u = v
    return best_u, best_v


@lean_kernel
def _cycle_index(cover: Array, weights: Array, cycle_hash: int) -> int:
    """The index in `weights` of the cycle whose vertices have this sum of hashes."""
    n = len(cover) - 1
    table_size = len(weights) - n
    return n + (((cycle_hash & 0xFFFFFFFF) * table_size) >> 32)


@inner_kernel
def _copy_links(cover: Array, copy: Array) -> None:
    for v in range(len(cover) - 1):
        copy[v, LINK] = cover[v, LINK]
        copy[v, SECOND_LINK] = cover[v, SECOND_LINK]
