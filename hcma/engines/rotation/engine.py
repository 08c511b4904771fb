"""The `rotation` engine."""

from functools import partial

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.protocol import Answer, Context, found, undecided
from hcma.engines.reduce.cycles import trace
from hcma.engines.rotation.alternating import forced_mates
from hcma.engines.rotation.cover import close_paths, greedy_paths
from hcma.engines.rotation.merge import merge_by_rotations, merge_by_two_opt
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state
from hcma.runtime.stopping import stoppable, unblocking


def rotation(piece: Graph, context: Context, tries: int = 20, passes: int = 500) -> Answer:
    """Each try gives up after the work of `passes` passes over the edges."""
    if degrees(piece).min() < 2 or np.bincount(piece.edges[piece.forced].ravel(), minlength=1).max() > 2:
        return undecided("rotation has no 2-factor to start from")
    random, rng = random_state(context.seed), np.random.default_rng(context.seed)
    attempt = partial(_attempt, piece, passes * piece.m, random, rng, context.deadline)
    for _ in range(tries):
        if (cycle := unblocking(attempt, piece.m, context.deadline)) is not None:
            return found("rotation", cycle)
    return undecided(f"rotation found no cycle in {tries} tries")


def _attempt(
    piece: Graph, effort: int, random: Array, rng: np.random.Generator, deadline: Deadline
) -> Ints | None:
    start, neighbour, _ = adjacency(piece)
    mate, fixed = forced_mates(piece)
    greedy_paths(start, neighbour, mate, np.argsort(degrees(piece) + rng.random(piece.n)), random)
    if not stoppable(close_paths, deadline, start, neighbour, mate, fixed, effort, random):
        return None
    merge_by_two_opt(start, neighbour, mate, fixed)
    merged = stoppable(merge_by_rotations, deadline, start, neighbour, mate, fixed, effort, random)
    return trace(mate)[0] if merged else None
