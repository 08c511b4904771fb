"""Removing k vertices from a cycle leaves at most k parts. A forced edge within the set counts as a part.

Finding a set that leaves more is NP-hard, so this is a heuristic. A spanning tree must use too many edges at
such a set, whichever way it runs. So, as in Held and Karp's ascent, each vertex has a price that rises while
the cheapest 1-tree gives it more than two edges, and the dearest vertices are tried as the set.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hcma.core.graph import Adjacency, Graph, adjacency, degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.witness import Obstacle, counted, cut_step, named
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import dual_kernel, sized
from hcma.runtime.stopping import unblocking
from hcma.runtime.union_find import find


def cut_set(piece: Graph, context: Context) -> Answer:
    rankings, last = rankings_of(piece, np.random.default_rng(context.seed)), -1
    for turn in range(piece.n):  # the whole set may share one edge too many, so prices rise slowly
        context.deadline.check()
        price = unblocking(partial(next, rankings, None), piece.m, context.deadline)
        if price is None:
            break
        if turn >= 1.3 * last + 1:  # prices change ever less
            last = turn
            order = price.argsort()
            # The dearest as they come; those of them that join most parts; all but an independent set.
            for most in (piece.n, 2, 0):
                context.deadline.check()
                if seen := unblocking(partial(_among_dearest, piece, order, most), piece.m, context.deadline):
                    return refuted("cut-set", *seen)
    return undecided("no set was found that leaves too many parts")


def rankings_of(piece: Graph, random: np.random.Generator) -> Iterator[Array]:
    """Prices, round by round, starting from the degrees. They end if a 1-tree is a cycle."""
    price = degrees(piece) + random.random(piece.n) / 2
    u, v = piece.edges.T.copy()
    while True:
        yield price
        order = np.where(piece.forced, -np.inf, price[u] + price[v]).argsort()
        excess = sized(_one_tree, piece.m)(piece.n, piece.edges, order, int(price.argmax())) - 2
        if not excess.any():
            return
        price = price + excess * random.random(piece.n)


@dual_kernel
def _one_tree(n: int, edges: Ints, order: Ints, special: int) -> Ints:
    """The degrees in Kruskal's forest on all vertices but one, with the first two edges at that one."""
    leader, degree = np.arange(n), np.zeros(n, np.int64)
    for e in order:
        u, v = edges[e, 0], edges[e, 1]
        if u == special or v == special:
            taken = degree[special] < 2
        else:
            a, b = find(leader, u), find(leader, v)
            leader[a], taken = b, a != b
        degree[u] += taken
        degree[v] += taken
    return degree


def _among_dearest(piece: Graph, order: Ints, most: int) -> Obstacle | None:
    removed, surplus = sized(put_back, piece.m)(adjacency(piece), piece.forced, order, most)
    return _too_many_parts(piece, removed) if surplus >= 0 else None


@dual_kernel
def put_back(rows: Adjacency, forced: Bools, order: Ints, most: int) -> tuple[Bools, int]:
    """Remove all vertices, then put them back in order, but for any that would join over `most` parts.

    Returns the removed set at the first moment when parts most outnumbered it, and by how many.
    """
    n = len(order)
    leader, seen, returned = np.arange(n), np.full(n, -1), np.full(n, 2 * n)
    surplus, left, best, best_turn = -n, n, -2 * n, -1
    for e in range(len(forced)):
        surplus += forced[e]
    for turn in range(2 * n):
        v = order[turn % n]
        if returned[v] < turn or left == 1:
            continue
        joined = lost = 0
        for i in range(rows.start[v], rows.start[v + 1]):
            w = rows.neighbour[i]
            if returned[w] > turn:
                lost += forced[rows.edge[i]]
            elif seen[find(leader, w)] != turn:
                seen[find(leader, w)] = turn
                joined += 1
        if joined + lost <= most:
            for i in range(rows.start[v], rows.start[v + 1]):
                if returned[rows.neighbour[i]] < turn:
                    leader[find(leader, v)] = find(leader, rows.neighbour[i])
            returned[v], left, surplus = turn, left - 1, surplus + 2 - joined - lost
            if surplus > best:
                best, best_turn = surplus, turn
    removed = np.empty(n, np.bool_)
    for v in range(n):
        removed[v] = returned[v] > best_turn
    return removed, best


def _too_many_parts(piece: Graph, removed: Bools) -> Obstacle | None:
    """Try the set. Failing that, drop the free edges within it, and try its best connected share."""
    within = removed[piece.edges].all(axis=1)
    kept = ~removed[piece.edges].any(axis=1)
    is_part = (parts(piece.n, piece.edges[kept]) == np.arange(piece.n)) & ~removed
    count, ties, size = int(is_part.sum()), int((within & piece.forced).sum()), int(removed.sum())
    if count + ties > size:
        vertices = np.flatnonzero(removed).tolist()
        reason = f"removing the {counted(size, 'vertex', 'vertices')} {named(piece, vertices)} leaves "
        reason += counted(count, "part") + f", besides {counted(ties, 'forced edge')} within the set" * (
            ties > 0
        )
        return Obstacle(reason, cut_step(vertices))
    share = parts(piece.n, piece.edges[~within | piece.forced])
    gain = np.bincount(share, is_part.astype(np.int64) - removed, piece.n)
    gain += np.bincount(share[piece.edges[within & piece.forced, 0]], minlength=piece.n)
    best = share[removed][gain[share[removed]].argmax()]
    smaller = removed & (share == best)
    return _too_many_parts(piece, smaller) if smaller.sum() < size else None
