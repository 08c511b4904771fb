"""Annealing over 2-factors, a local search that the paper does not have.

A 2-factor covers the vertices with disjoint cycles, and its cost here is their number. A move flips an
alternating cycle that starts on or near one of the smaller cycles. The move is made if it adds no cycle.
Otherwise it is made with a chance of one in `odds` for each cycle that it adds, as in the Metropolis rule.

Two methods find the moves (see `covers/alternating_cycles.py`): a random walk, and a search between two
cycles. The one that has merged more cycles lately gets more of the work.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from numpy.typing import ArrayLike

from hcma.core.graph import degrees
from hcma.memetic import arguments
from hcma.memetic.costs import CostTable
from hcma.memetic.extensions.covers.alternating_cycles import (
    find_between_cycles,
    find_by_random_walk,
    new_trail,
    new_tree,
    new_visits,
)
from hcma.memetic.extensions.covers.edges import rebuild
from hcma.memetic.extensions.covers.flips import new_scratch, try_flip
from hcma.memetic.extensions.covers.layout import SIZE, count_defects, defect_at, links_in
from hcma.memetic.extensions.covers.splay_trees import splay, splay_vertex_at
from hcma.memetic.extensions.covers.tours import links_of, tour_of
from hcma.memetic.extensions.covers.two_factor import close_paths
from hcma.memetic.search import Search
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import InputError
from hcma.runtime.kernels import inner_kernel, lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

# The calls of a search take these odds in turn. They are the odds against a move that adds one cycle.
ODDS = (50, 12, 200)

# The patience is for each vertex. A small graph is cheap to search, so it counts as up to 21 times its size,
# but as no more than this many extra vertices.
MAX_EXTRA_VERTICES = 10_000

# The work of choosing where a move starts.
WORK_PER_ATTEMPT = 16

# A cycle of up to SMALL_CYCLE vertices gets several attempts in a row, while it is in the cache.
SMALL_CYCLE = 256
ATTEMPTS_IN_A_ROW = 8

# Cycles are drawn only from this many at the end of the list of defects, since those lie near each other.
RECENT_CYCLES = 1024

# After about this much work without a merge, the two ways to find a move get equal shares again.
SHARE_MEMORY = 20_000

_calls_in_search: WeakKeyDictionary[Search, int] = WeakKeyDictionary()


class Annealing:
    """A local search that turns a tour into disjoint cycles, and merges these by simulated annealing.

    Call it as `annealing(tour, search)`. It returns a tour, which may be worse than the given one.

    Parameters
    ----------
    patience : int, default 30
        A call ends when so much work for each vertex has not removed a quarter of the cycles.

    Raises
    ------
    InputError
        If `patience` is not a whole number from 1 to a million. Also from a call, if a vertex has fewer than
        three edges, or two forced ones. The strategies `memetic` and `guided` leave no such vertex, and nor
        does the option `reduce`.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/cubic-1000.hcp")
    >>> hcma.solve(graph, "guided", local_search=hcma.operators.Annealing()).stage
    'generation 1: annealing'
    """

    def __init__(self, patience: int = 30) -> None:
        self.__name__ = type(self).__name__.lower()
        self.patience = arguments.patience(patience)
        self.work = 0  # of all calls, in the units of `operator_selection.py`

    def __call__(self, tour: ArrayLike, search: Search) -> Ints:
        return self.anneal(self.two_factor(search.repair(tour), search), search)

    def two_factor(self, tour: Ints | None, search: Search) -> Array:
        """A cover that is a 2-factor if one is found. It starts from a tour's paths, or else at random."""
        if degrees(search.graph).min() < 3 or (search.table.forced[:, 1] >= 0).any():
            raise InputError("the annealing needs a graph whose forced edges were followed; add reduce=True")

        cover = links_of(search.table, tour)
        self.work += 4 * search.graph.n + close_paths(
            search.table, cover, search.random_state, search.deadline
        )
        rebuild(cover)
        return cover

    def anneal(self, cover: Array, search: Search) -> Ints:
        """Merge the cycles of a cover, if it is a 2-factor, and join what is left into a tour."""
        calls = _calls_in_search.get(search, 0)
        _calls_in_search[search] = calls + 1

        is_two_factor = links_in(cover).min() >= 0
        if is_two_factor:
            n = search.graph.n
            patience = self.patience * (n + min(20 * n, MAX_EXTRA_VERTICES))
            odds = ODDS[calls % len(ODDS)]
            self.work += anneal(search.table, cover, patience, odds, search.random_state, search.deadline)
        return tour_of(search.table, cover, search.random_state)


class _Workspace(NamedTuple):
    """The working arrays that `alternating_cycles.py` and `flips.py` describe."""

    trail: Ints
    visits: Ints
    tree: Ints
    scratch: Ints


def anneal(
    table: CostTable, cover: Array, patience: int, odds: int, random: Array, deadline: Deadline
) -> int:
    """Improve a 2-factor in place, until `patience` units of work fail to remove a quarter of its cycles.

    Returns the work done.
    """
    n = len(cover) - 1
    workspace = _Workspace(new_trail(n), new_visits(n), new_tree(n), new_scratch(n))
    return stoppable(
        _anneal, deadline, table.start, table.neighbour, cover, workspace, patience, odds, random
    )


@lean_kernel
def _anneal(
    start: Ints,
    neighbour: Ints,
    cover: Array,
    workspace: _Workspace,
    patience: int,
    odds: int,
    random: Array,
    stop: Array,
) -> int:
    n = len(cover) - 1
    trail, visits, tree, scratch = workspace

    work = 0
    work_limit = 0
    target_cycles = n  # reaching this number extends the limit
    search_share = 0.0  # the part of the work that the search between cycles should get
    owed_to_search = 0.0
    focus = 0  # a vertex of the cycle at which moves start
    attempts_left = 0

    while count_defects(cover) > 1 and not stopped(stop):
        cycles = count_defects(cover)
        if cycles <= target_cycles:
            target_cycles = 3 * cycles // 4
            work_limit = work + patience
        if work > work_limit:
            break

        # Choose the vertex at which the move starts.
        if attempts_left == 0:
            focus = _vertex_of_small_cycle(cover, random)
            attempts_left = ATTEMPTS_IN_A_ROW
        splay(cover, focus)
        v = splay_vertex_at(cover, focus, random_below(random, cover[focus, SIZE]))
        attempts_left = attempts_left - 1 if cover[v, SIZE] <= SMALL_CYCLE else 0

        # Find a move. The effort is drawn so that each doubling of it gets the same total time.
        effort = 64 * n // (1 + random_below(random, n))
        uses_search = owed_to_search > 0
        if uses_search:
            first, last, spent = find_between_cycles(
                start, neighbour, cover, v, 16 * effort, trail, tree, random
            )
        else:
            if random_below(random, 4) == 0:  # what blocks a merge may lie beside the cycle
                v = _vertex_nearby(start, neighbour, v, random)
            effort = min(effort, 2 * n)
            first, last, spent = find_by_random_walk(
                start, neighbour, cover, v, effort, trail, visits, random
            )

        if first < last:
            max_added_cycles = 0
            while random_below(random, odds) == 0:
                max_added_cycles += 1
            spent += try_flip(cover, trail[first:last], max_added_cycles, scratch)
        work += spent + WORK_PER_ATTEMPT

        # The share moves towards the method that merged cycles, and otherwise drifts back to a half.
        share_used = 1.0 if uses_search else 0.0
        owed_to_search += (search_share - share_used) * (spent + WORK_PER_ATTEMPT)
        if count_defects(cover) < cycles:
            search_share += (share_used - search_share) / 8
            attempts_left = 0
        search_share += (0.5 - search_share) * spent / (spent + SHARE_MEMORY)
    return work


@lean_kernel
def _vertex_of_small_cycle(cover: Array, random: Array) -> int:
    """A vertex of the smaller of two random cycles."""
    cycles = count_defects(cover)
    choice = -1
    least_size = len(cover)
    for _ in range(2):
        v = defect_at(cover, cycles - 1 - random_below(random, min(cycles, RECENT_CYCLES)))
        splay(cover, v)
        if cover[v, SIZE] <= least_size:
            choice = v
            least_size = cover[v, SIZE]
    return choice


@inner_kernel
def _vertex_nearby(start: Ints, neighbour: Ints, v: int, random: Array) -> int:
    """The end of a random walk from v, which has 15 steps on average."""
    while random_below(random, 16) > 0:
        v = neighbour[start[v] + random_below(random, start[v + 1] - start[v])]
    return v
