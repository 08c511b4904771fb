"""Counts the cycles of graphs of up to 62 vertices, many graphs at a time, by extending a path.

The number of ways to finish a path depends only on its last vertex and on the set of unvisited vertices.
A cache keeps those numbers. On a sparse graph this is then a plain search, and on a dense one it becomes the
dynamic programme over subsets.

A set of vertices is a bit mask in an int64. So `mask & -mask` is its lowest member, and `mask & (mask - 1)`
is the rest, which is nonzero only if there are two or more.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import bit_count, inner_kernel, kernel, lowest_bit, plain_if_small

MAX_VERTICES = 62
GAVE_UP = -1  # in place of a count

_MAX_COUNT = 2**61  # Two counts up to this can be added without overflow.
_MAX_CACHE_ROWS = 2**16

# A graph of up to so many edges first gets so many steps in plain Python, which beats loading the kernel.
_PLAIN_EDGES = 48
_PLAIN_STEPS = 3000
_PLAIN_CACHE_ROWS = 1024


def count_small(graph: Graph, steps: int) -> int | None:
    """Count the cycles of one graph, or return None if it is too large or takes more than `steps` steps."""
    if graph.n > MAX_VERTICES:
        return None

    sizes = np.array([graph.n])
    neighbours = _neighbour_masks(graph.n, graph.edges)
    forced = _neighbour_masks(graph.n, graph.edges[graph.forced])

    count = GAVE_UP
    if graph.m <= _PLAIN_EDGES:
        count_plainly = plain_if_small(_count_graphs, graph.m)
        count = count_plainly(sizes, neighbours, forced, _PLAIN_STEPS, _MAX_COUNT, _PLAIN_CACHE_ROWS)[0]
    if count == GAVE_UP:
        count = count_each(sizes, neighbours, forced, steps)[0]
    return None if count == GAVE_UP else int(count)


def count_each(sizes: Ints, neighbours: Ints, forced: Ints, steps: int, cap: int | None = None) -> Ints:
    """Return each graph's count, or `GAVE_UP`. A count above `cap` is just some number above it.

    Graph g has `sizes[g]` vertices. The mask `neighbours[g, v]` holds the neighbours of its vertex v, and
    `forced[g, v]` those along forced edges.
    """
    cache_rows = min(_MAX_CACHE_ROWS, 16 << int(sizes.max(initial=0)))
    cap = _MAX_COUNT if cap is None else min(cap, _MAX_COUNT)

    counts = _count_graphs(sizes, neighbours, forced, steps, cap, cache_rows)
    counts[counts > _MAX_COUNT] = GAVE_UP
    return counts


def load() -> None:
    """Load the compiled kernel, so that plain Python is not tried again. That pays before many graphs."""
    no_masks = np.zeros((0, 1), np.int64)
    count_each(np.zeros(0, np.int64), no_masks, no_masks, 0)


def _neighbour_masks(n: int, edges: Ints) -> Ints:
    """Return the masks of one graph, as the only row of a table."""
    masks = np.zeros((1, n), np.int64)
    np.bitwise_or.at(masks[0], edges.ravel(), 1 << edges[:, ::-1].ravel())
    return masks


class _Scratch(NamedTuple):
    """Room for the search, which all graphs of a call share.

    Attributes
    ----------
    path, untried, ways
        For each depth: the path's vertex, the mask of its successors that are still to be tried, and the
        number of cycles that those already tried have given.
    cache
        A hash table in which a new row replaces an old one. A row has a set of unvisited vertices, a last
        vertex plus the stamp of the search that stored it, and the number of ways to finish.
    """

    path: Ints
    untried: Ints
    ways: Ints
    cache: Ints


@kernel
def _count_graphs(sizes: Ints, neighbours: Ints, forced: Ints, steps: int, cap: int, cache_rows: int) -> Ints:
    """Do the work of `count_each`, with a cache whose number of rows is a power of two."""
    graphs, width = neighbours.shape
    stacks = np.zeros((3, width), np.int64)
    scratch = _Scratch(stacks[0], stacks[1], stacks[2], np.zeros((cache_rows, 3), np.int64))

    counts = np.full(graphs, GAVE_UP)
    for g in range(graphs):
        if sizes[g] >= 3:
            counts[g] = _count_graph(sizes[g], neighbours[g], forced[g], steps, cap, g, scratch)
    return counts


@inner_kernel
def _count_graph(
    n: int, neighbours: Ints, forced: Ints, steps_left: int, cap: int, number: int, scratch: _Scratch
) -> int:
    """Count the cycles of the graph with this `number` in the call, as paths from one vertex, `home`.

    A path leaves home for one neighbour, and must end at a later one. So each cycle is met in one direction.
    """
    home = _choose_home(n, neighbours, forced)
    all_but_home = ((1 << n) - 1) ^ (1 << home)

    # If home has a forced edge, every path leaves by it.
    first_choices = forced[home] & -forced[home] or neighbours[home]
    later_neighbours = neighbours[home]

    count = 0
    while first_choices and steps_left >= 0 and count <= cap:
        first = first_choices & -first_choices
        first_choices ^= first
        later_neighbours ^= first

        other_forced = forced[home] & ~first
        if other_forced & (other_forced - 1):  # Home has three forced edges.
            break
        last_choices = other_forced or later_neighbours

        # The cached numbers hold only for these last choices, so each search has a stamp of its own.
        stamp = 64 * (1 + 64 * number + lowest_bit(first))
        paths, steps_left = _count_paths(
            neighbours, forced, all_but_home, first, last_choices, steps_left, cap, stamp, scratch
        )
        count += min(paths, cap + 1)

    return count if steps_left >= 0 else GAVE_UP


@inner_kernel
def _choose_home(n: int, neighbours: Ints, forced: Ints) -> int:
    """Return the first vertex with a forced edge, or else one of the lowest degree."""
    home = 0
    fewest_choices = n
    for vertex in range(n):
        choices = 0 if forced[vertex] else bit_count(neighbours[vertex])
        if choices < fewest_choices:
            home = vertex
            fewest_choices = choices
    return home


@inner_kernel
def _count_paths(
    neighbours: Ints,
    forced: Ints,
    unvisited: int,
    first: int,
    last_choices: int,
    steps_left: int,
    cap: int,
    stamp: int,
    scratch: _Scratch,
) -> tuple[int, int]:
    """Count the paths through `unvisited` from the vertex in the mask `first` to one in `last_choices`.

    Returns the count and the steps left. It stops early if it is out of steps, or a count is above `cap`.
    """
    path, untried, ways, cache = scratch
    depth = 0
    untried[0] = first
    ways[0] = 0

    while (depth or untried[0]) and steps_left >= 0 and ways[depth] <= cap:
        if not untried[depth]:  # All ways to finish from here are counted. Cache them, and go back.
            vertex = path[depth]
            row = _cache_row(unvisited, vertex, len(cache))
            cache[row, 0] = unvisited
            cache[row, 1] = stamp + vertex
            cache[row, 2] = ways[depth]
            unvisited |= 1 << vertex
            depth -= 1
            ways[depth] += ways[depth + 1]
            continue

        steps_left -= 1
        bit = untried[depth] & -untried[depth]
        untried[depth] ^= bit
        vertex = lowest_bit(bit)
        rest = unvisited ^ bit

        if not rest & last_choices:  # The path must end here.
            if not rest and bit & last_choices:
                ways[depth] += 1
            continue

        row = _cache_row(rest, vertex, len(cache))
        if cache[row, 0] == rest and cache[row, 1] == stamp + vertex:
            ways[depth] += cache[row, 2]
            continue

        urgent = forced[vertex] & rest | _stranded_neighbours(neighbours, vertex, rest, last_choices)
        if not urgent & (urgent - 1):  # Only one vertex can come next.
            depth += 1
            unvisited = rest
            path[depth] = vertex
            untried[depth] = urgent or neighbours[vertex] & rest
            ways[depth] = 0

    return ways[depth], steps_left


@inner_kernel
def _stranded_neighbours(neighbours: Ints, vertex: int, unvisited: int, last_choices: int) -> int:
    """Return the unvisited neighbours that have under two other edges left, and so must come next."""
    stranded = 0
    candidates = neighbours[vertex] & unvisited
    while candidates:
        bit = candidates & -candidates
        candidates ^= bit

        # A vertex that may come last has an edge to home too. Its own bit stands for that edge.
        edges_left = neighbours[lowest_bit(bit)] & unvisited | bit & last_choices
        if not edges_left & (edges_left - 1):
            stranded |= bit
    return stranded


@inner_kernel
def _cache_row(unvisited: int, vertex: int, rows: int) -> int:
    return (unvisited % 1_000_003 * 17 + vertex * 4099) & (rows - 1)
