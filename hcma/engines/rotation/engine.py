"""The `rotation` engine. Each try has four steps.

1. Greedy paths cover the graph, beginning at the vertices of lowest degree.
2. Rotations close the paths into cycles.
3. Exchanges of two edges merge as many of the cycles as they can.
4. Longer chains of rotations merge the rest.
"""

from functools import partial

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, forced_degrees
from hcma.core.protocol import Answer, Context, found, undecided
from hcma.engines.reduce.cycles import trace
from hcma.engines.rotation.alternating import forced_mates
from hcma.engines.rotation.cover import close_paths, greedy_paths
from hcma.engines.rotation.merge import merge_by_rotations, merge_by_two_opt
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state
from hcma.runtime.stopping import call_in_thread_if_large, stoppable


def rotation(piece: Graph, context: Context, tries: int = 20, passes: int = 500) -> Answer:
    """Look for a cycle. Steps 2 and 4 each give up after the work of `passes` passes over the edges."""
    forced_degree = forced_degrees(piece)
    if degrees(piece).min() < 2 or forced_degree.max() > 2:
        return undecided("rotation has no 2-factor to start from")

    kernel_random = random_state(context.seed)
    numpy_random = np.random.default_rng(context.seed)
    one_try = partial(_try, piece, passes * piece.m, kernel_random, numpy_random, context.deadline)
    for _ in range(tries):
        cycle = call_in_thread_if_large(one_try, piece.m, context.deadline)
        if cycle is not None:
            return found("rotation", cycle)

    return undecided(f"rotation found no cycle in {tries} tries")


def _try(
    piece: Graph, effort: int, random: Array, numpy_random: np.random.Generator, deadline: Deadline
) -> Ints | None:
    """The cycle that one try finds, if any."""
    start, neighbour, _ = adjacency(piece)
    mate, fixed = forced_mates(piece)

    seeds = np.argsort(degrees(piece) + numpy_random.random(piece.n))
    greedy_paths(start, neighbour, mate, seeds, random)
    if not stoppable(close_paths, deadline, start, neighbour, mate, fixed, effort, random):
        return None

    merge_by_two_opt(start, neighbour, mate, fixed)
    if not stoppable(merge_by_rotations, deadline, start, neighbour, mate, fixed, effort, random):
        return None

    order, _, _ = trace(mate)
    return order
