"""Counts for graphs of up to 62 vertices, many at a time: path extension that remembers its subproblems.

The ways to finish a path depend only on its last vertex and on the set that it has not visited. Keeping
those in a cache makes this a search on sparse graphs, and a DP over subsets on dense ones.
"""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import bit_count, kernel, lowest_bit, sized

MOST_VERTICES = 62
GAVE_UP = -1
_NO_CAP = 2**61  # two numbers up to this add without overflow
_CACHE = 2**16
_PLAIN_EDGES, _PLAIN_STEPS = 48, 3000  # so much in plain Python takes less time than loading the kernel


def count_small(graph: Graph, steps: int) -> int | None:
    """None if the graph is too large, or takes more than `steps` steps."""
    if graph.n > MOST_VERTICES:
        return None
    near, must = _masks(graph.n, graph.edges), _masks(graph.n, graph.edges[graph.forced])
    sizes = np.array([graph.n])
    count = GAVE_UP
    if graph.m <= _PLAIN_EDGES:
        count = sized(_count, graph.m)(sizes, near, must, _PLAIN_STEPS, _NO_CAP, 1024)[0]
    if count == GAVE_UP:
        count = count_each(sizes, near, must, steps)[0]
    return None if count == GAVE_UP else int(count)


def count_each(sizes: Ints, near: Ints, must: Ints, steps: int, cap: int | None = None) -> Ints:
    """Graph g has `sizes[g]` vertices. `near[g, v]` holds v's neighbours, and `must[g, v]` the forced ones.

    The count of a graph with more than `cap` cycles is just some number above `cap`.
    """
    size = min(_CACHE, 16 << int(sizes.max(initial=0)))
    counts = _count(sizes, near, must, steps, _NO_CAP if cap is None else min(cap, _NO_CAP), size)
    counts[counts > _NO_CAP] = GAVE_UP
    return counts


def load() -> None:
    """From now on use the compiled kernel, since many graphs are coming."""
    count_each(np.zeros(0, np.int64), np.zeros((0, 1), np.int64), np.zeros((0, 1), np.int64), 0)


def _masks(n: int, edges: Ints) -> Ints:
    masks = np.zeros((1, n), np.int64)
    np.bitwise_or.at(masks[0], edges.ravel(), 1 << edges[:, ::-1].ravel())
    return masks


@kernel
def _count(sizes: Ints, near: Ints, must: Ints, steps: int, cap: int, size: int) -> Ints:
    graphs, most = near.shape
    counts = np.zeros(graphs, np.int64)
    cache = np.zeros((size, 3), np.int64)  # a set, its last vertex plus a stamp, and the ways to finish
    path, untried, ways = np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros(most, np.int64)
    stamp = 0
    for g in range(graphs):
        n, home, least = sizes[g], 0, most
        if n < 3:
            counts[g] = GAVE_UP
            continue
        for v in range(n):
            degree = 0 if must[g, v] else bit_count(near[g, v])
            if degree < least:
                home, least = v, degree
        # A path leaves home by one edge and returns by a later one, so each cycle is met once.
        firsts, later, left = must[g, home] & -must[g, home] or near[g, home], near[g, home], steps
        while firsts and left >= 0 and counts[g] <= cap:
            bit = firsts & -firsts
            firsts, later, stamp = firsts ^ bit, later ^ bit, stamp + 64
            lasts = must[g, home] & ~bit or later
            if must[g, home] & ~bit & (lasts - 1):
                break
            depth, unvisited = 0, (1 << n) - 1 ^ 1 << home
            untried[0], ways[0] = bit, 0
            while (depth or untried[0]) and left >= 0 and ways[depth] <= cap:
                if not untried[depth]:
                    v = path[depth]
                    at = (unvisited % 1_000_003 * 17 + v * 4099) & (size - 1)
                    cache[at, 0], cache[at, 1], cache[at, 2] = unvisited, stamp + v, ways[depth]
                    unvisited |= 1 << v
                    depth -= 1
                    ways[depth] += ways[depth + 1]
                    continue
                left -= 1
                bit = untried[depth] & -untried[depth]
                untried[depth] ^= bit
                v, rest = lowest_bit(bit), unvisited ^ bit
                if not rest & lasts:
                    if not rest and bit & lasts:
                        ways[depth] += 1
                    continue
                at = (rest % 1_000_003 * 17 + v * 4099) & (size - 1)
                if cache[at, 0] == rest and cache[at, 1] == stamp + v:
                    ways[depth] += cache[at, 2]
                    continue
                # A neighbour left with under two other edges can be reached now or never.
                due, others = must[g, v] & rest, near[g, v] & rest
                while others:
                    bit = others & -others
                    others ^= bit
                    onward = near[g, lowest_bit(bit)] & rest | bit & lasts
                    if not onward & (onward - 1):
                        due |= bit
                if not due & (due - 1):
                    depth, unvisited = depth + 1, rest
                    path[depth], untried[depth], ways[depth] = v, due or near[g, v] & rest, 0
            counts[g] += min(ways[depth], cap + 1)
        if left < 0:
            counts[g] = GAVE_UP
    return counts
