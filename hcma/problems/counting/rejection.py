"""Uniform draws in a dense graph, with no count: shuffle the vertices until their order is an answer."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.runtime.arrays import Ints

_MOST_VERTICES = 2048
_TRIAL = 2**18  # vertices of all the orders that are tried at once
_TRIALS, _LUCKY = 16, 4  # shuffling is chosen if so many trials give so many answers
_COUNTABLE = 24  # vertices, up to which the tables are quicker for many draws


def by_shuffling(question: Question, context: Context, draws: int) -> Iterator[Ints] | None:
    """Cycles of `question.undirected_cycle()`; or None if too few orders are answers."""
    graph, path, n = question.graph, question.path, question.graph.n
    if n > _MOST_VERTICES or graph.m * (2 - graph.directed) < n * (n - 1) / 2:
        return None
    joined = np.zeros((n, n), np.int8)  # 2 for a forced edge
    for u, v in [graph.edges.T, graph.edges.T[::-1]][: 2 - graph.directed]:
        joined[u, v] = 1 + graph.forced

    def trial(rng: np.random.Generator) -> Ints:
        orders: Ints = rng.permuted(np.tile(np.arange(n), (_TRIAL // n, 1)), axis=1)
        for place, end in [(0, question.start), (-1, question.end)]:
            if end is not None:  # a swap leaves the others in a uniform order
                orders[np.arange(len(orders)), (orders == end).argmax(axis=1)] = orders[:, place]
                orders[:, place] = end
        steps = joined[orders, np.roll(orders, -1, axis=1)][:, : n - path]
        return orders.compress(steps.all(axis=1) & ((steps == 2).sum(axis=1) == graph.forced.sum()), axis=0)

    def cycles(rng: np.random.Generator, left: int) -> Iterator[Ints]:
        while left:
            context.deadline.check()
            if len(orders := trial(rng)[:left]):
                left -= len(orders)
                closed = np.column_stack([orders, np.full((len(orders), int(path)), n)])
                yield (2 * closed[:, :, None] + [0, 1]).reshape(len(orders), -1) if graph.directed else closed

    pilot = np.random.default_rng(0)
    enough = _LUCKY + min(draws // 10, 1000) * (n <= _COUNTABLE)
    if any(found >= enough for found in accumulate(len(trial(pilot)) for _ in range(_TRIALS))):
        return cycles(np.random.default_rng([context.seed, 1]), draws)
    return None
