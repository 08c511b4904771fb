"""Looks for a set of k vertices whose removal leaves more than k parts, which no cycle could visit.

A forced edge within the set counts as a part. The *surplus* of a set is its number of parts less its size, so
a set with a positive surplus is an obstacle. Finding one is NP-hard, so this search is a heuristic.

Every spanning tree needs many edges at such a set, to connect all the parts. The ascent of Held and Karp
(1970) finds vertices like that. It gives each vertex a price, and each edge the sum of the prices at its
ends. A *1-tree* is a spanning tree of all vertices but one, with two edges at that one. In each round, a
vertex's price rises if the cheapest 1-tree has more than two edges at it, and falls if it has fewer. From
time to time, sets of the dearest vertices are tried.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hcma.core.graph import Adjacency, Graph, adjacency, degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.witness import Obstacle, cut_step, named
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import dual_kernel, plain_if_small
from hcma.runtime.messages import counted
from hcma.runtime.stopping import call_in_thread_if_large
from hcma.runtime.union_find import find

# The order of the prices changes less and less, so sets are tried ever more seldom. After a trial in round r,
# the next is in about round r times this factor.
_TRIAL_SPACING = 1.3


def cut_set(piece: Graph, context: Context) -> Answer:
    """Refute the piece by a set with a positive surplus, or give up."""
    deadline = context.deadline
    rounds = ascent_prices(piece, np.random.default_rng(context.seed))
    last_trial = -1

    # Up to n rounds are run, because a 1-tree may have just one edge too many at all the set's vertices
    # together. Their prices then rise very slowly.
    for round_number in range(piece.n):
        deadline.check()
        prices = call_in_thread_if_large(partial(next, rounds, None), piece.m, deadline)
        if prices is None:
            break
        if round_number < _TRIAL_SPACING * last_trial + 1:
            continue
        last_trial = round_number

        # `put_back` makes the set, and each value of `most_joined` gives another kind. With n, the set is
        # simply the dearest vertices. With 2, it is those of them whose return would join many parts. With 0,
        # it is everything outside an independent set of cheap vertices.
        cheapest_first = prices.argsort()
        for most_joined in (piece.n, 2, 0):
            deadline.check()
            found = call_in_thread_if_large(
                partial(_try_dearest, piece, cheapest_first, most_joined), piece.m, deadline
            )
            if found is not None:
                return refuted("cut-set", found.reason, found.proof)
    return undecided("no set was found that leaves too many parts")


def ascent_prices(piece: Graph, random: np.random.Generator) -> Iterator[Array]:
    """Yield the prices of the vertices in each round of the ascent. It ends if a 1-tree is a cycle."""
    prices = degrees(piece) + random.random(piece.n) / 2
    u, v = piece.edges.T.copy()
    while True:
        yield prices
        edge_prices = np.where(piece.forced, -np.inf, prices[u] + prices[v])
        dearest = int(prices.argmax())
        tree_degrees = plain_if_small(_one_tree, piece.m)(
            piece.n, piece.edges, edge_prices.argsort(), dearest
        )
        excess = tree_degrees - 2
        if not excess.any():
            return
        prices = prices + excess * random.random(piece.n)


@dual_kernel
def _one_tree(n: int, edges: Ints, order: Ints, special: int) -> Ints:
    """Return the degrees in the 1-tree that Kruskal's algorithm makes from the edges in this order.

    `special` is the vertex that stays out of the spanning tree, and takes its first two edges.
    """
    leader = np.arange(n)
    degree = np.zeros(n, np.int64)
    for e in order:
        u = edges[e, 0]
        v = edges[e, 1]
        if u == special or v == special:
            is_taken = degree[special] < 2
        else:
            leader_of_u = find(leader, u)
            leader_of_v = find(leader, v)
            is_taken = leader_of_u != leader_of_v
            leader[leader_of_u] = leader_of_v
        degree[u] += is_taken
        degree[v] += is_taken
    return degree


def _try_dearest(piece: Graph, order: Ints, most_joined: int) -> Obstacle | None:
    """Test the best set that `put_back` finds when the vertices come back in this order."""
    removed, surplus = plain_if_small(put_back, piece.m)(adjacency(piece), piece.forced, order, most_joined)
    if surplus < 0:  # A set with the surplus 0 is no obstacle, but may have a subset that is one.
        return None
    return _obstacle_within(piece, removed)


@dual_kernel
def put_back(rows: Adjacency, forced: Bools, order: Ints, most_joined: int) -> tuple[Bools, int]:
    """Remove all vertices, and put them back one at a time. Return the best set on the way, and its surplus.

    The vertices come back in the given order, in two passes. A vertex stays removed while it would join more
    than `most_joined` parts into one. A forced edge between two removed vertices counts as a part.
    """
    n = len(order)
    never = 2 * n
    returned_at = np.full(n, never)  # This is the turn in which each vertex came back.
    leader = np.arange(n)  # This union-find holds the parts that the returned vertices form.
    counted_at = np.full(n, -1)  # For a part's leader, this is the last turn that counted the part.

    still_removed = n
    surplus = -n
    for e in range(len(forced)):
        surplus += forced[e]
    best_surplus = -2 * n
    best_turn = -1

    for turn in range(2 * n):
        v = order[turn % n]
        if returned_at[v] < turn or still_removed == 1:
            continue

        joined = 0
        for i in range(rows.start[v], rows.start[v + 1]):
            w = rows.neighbour[i]
            if returned_at[w] == never:
                joined += forced[rows.edge[i]]
            else:
                part = find(leader, w)
                if counted_at[part] != turn:
                    counted_at[part] = turn
                    joined += 1
        if joined > most_joined:
            continue

        for i in range(rows.start[v], rows.start[v + 1]):
            w = rows.neighbour[i]
            if returned_at[w] < turn:
                leader[find(leader, v)] = find(leader, w)
        returned_at[v] = turn
        still_removed -= 1
        surplus += 2 - joined  # The set has one vertex fewer, and one part replaces those that were joined.
        if surplus > best_surplus:
            best_surplus = surplus
            best_turn = turn

    removed = np.empty(n, np.bool_)
    for v in range(n):
        removed[v] = returned_at[v] > best_turn
    return removed, best_surplus


def _obstacle_within(piece: Graph, removed: Bools) -> Obstacle | None:
    """Return the set as an obstacle if its surplus is positive, and otherwise try a promising subset.

    Without the free edges within the set, the graph may fall into several regions. The set's surplus is then
    the sum of those of the regions, so one region's share of the set may be an obstacle by itself.
    """
    ends_removed = removed[piece.edges]
    is_within_set = ends_removed.all(axis=1)
    is_forced_within = is_within_set & piece.forced
    remaining_edges = piece.edges[~ends_removed.any(axis=1)]
    represents_part = (parts(piece.n, remaining_edges) == np.arange(piece.n)) & ~removed

    size = int(removed.sum())
    part_count = int(represents_part.sum())
    forced_within = int(is_forced_within.sum())
    if part_count + forced_within > size:
        return _explained(piece, np.flatnonzero(removed).tolist(), part_count, forced_within)

    region = parts(piece.n, piece.edges[~is_within_set | piece.forced])
    surplus_of_region = np.bincount(region, represents_part.astype(np.int64) - removed, piece.n)
    surplus_of_region += np.bincount(region[piece.edges[is_forced_within, 0]], minlength=piece.n)
    regions_of_set = region[removed]
    best_region = regions_of_set[surplus_of_region[regions_of_set].argmax()]

    subset = removed & (region == best_region)
    if subset.sum() == size:
        return None
    return _obstacle_within(piece, subset)


def _explained(piece: Graph, vertices: list[int], part_count: int, forced_within: int) -> Obstacle:
    subject = counted(len(vertices), "vertex", "vertices")
    reason = f"removing the {subject} {named(piece, vertices)} leaves {counted(part_count, 'part')}"
    if forced_within:
        reason += f", besides {counted(forced_within, 'forced edge')} within the set"
    return Obstacle(reason, cut_step(vertices))
