"""Uniform draws in a dense graph, with no count: the vertices are shuffled until their order is an answer.

Every answer is written by equally many orders, so this rejection sampling is exactly uniform.
"""

from collections.abc import Iterator

import numpy as np

from hcma.core.protocol import Context
from hcma.core.questions.question import Question, rotated_to
from hcma.runtime.arrays import Ints

_MAX_VERTICES = 2048

# One trial shuffles many orders at once, with about this many vertices in all.
_VERTICES_PER_TRIAL = 2**18

# Shuffling is chosen if so many trials give at least so many answers.
_PILOT_TRIALS = 16
_MIN_PILOT_ANSWERS = 4

# A graph of up to this many vertices can be counted, which is quicker for many draws. So there the pilot must
# also find one answer for every ten draws, up to a limit.
_COUNTABLE_VERTICES = 24
_MAX_EXTRA_PILOT_ANSWERS = 1000

# The entries of the adjacency matrix, which has 0 where there is no edge.
_EDGE = 1
_FORCED_EDGE = 2


def draw_by_shuffling(question: Question, context: Context, draws: int) -> Iterator[Ints] | None:
    """Return batches of answers with `draws` rows in all, or None if too few orders are answers."""
    graph = question.graph
    arcs = graph.m if graph.directed else 2 * graph.m
    possible_arcs = graph.n * (graph.n - 1)
    if graph.n > _MAX_VERTICES or arcs < possible_arcs / 2:
        return None

    shuffler = _Shuffler(question)
    if not shuffler.is_quick_enough(draws):
        return None
    return shuffler.batches(draws, context)


class _Shuffler:
    def __init__(self, question: Question) -> None:
        graph = question.graph
        self._question = question

        tails, heads = graph.edges.T
        self._matrix = np.zeros((graph.n, graph.n), np.int8)
        self._matrix[tails, heads] = np.where(graph.forced, _FORCED_EDGE, _EDGE)
        if not graph.directed:
            self._matrix[heads, tails] = self._matrix[tails, heads]

    def is_quick_enough(self, draws: int) -> bool:
        """Run a pilot, with a seed of its own so that its outcome cannot bias the draws."""
        needed = _MIN_PILOT_ANSWERS
        if self._question.graph.n <= _COUNTABLE_VERTICES:
            needed += min(draws // 10, _MAX_EXTRA_PILOT_ANSWERS)

        random = np.random.default_rng(0)
        for _ in range(_PILOT_TRIALS):
            needed -= len(self._trial(random))
            if needed <= 0:
                return True
        return False

    def batches(self, draws: int, context: Context) -> Iterator[Ints]:
        random = np.random.default_rng([context.seed, 1])  # The 1 keeps the seed 0 apart from the pilot's.
        while draws:
            context.deadline.check()
            orders = self._trial(random)[:draws]
            if len(orders):
                draws -= len(orders)
                yield orders if self._question.path else rotated_to(orders, 0)

    def _trial(self, random: np.random.Generator) -> Ints:
        """Shuffle many orders, and return those that are answers."""
        question = self._question
        n = question.graph.n
        unshuffled = np.tile(np.arange(n), (_VERTICES_PER_TRIAL // n, 1))
        orders: Ints = random.permuted(unshuffled, axis=1)

        if question.start is not None:
            _swap_into_place(orders, question.start, 0)
        if question.end is not None:
            _swap_into_place(orders, question.end, n - 1)

        steps = self._matrix[orders, np.roll(orders, -1, axis=1)]
        if question.path:
            steps = steps[:, :-1]

        has_all_forced = (steps == _FORCED_EDGE).sum(axis=1) == question.graph.forced.sum()
        return orders.compress(steps.all(axis=1) & has_all_forced, axis=0)


def _swap_into_place(orders: Ints, vertex: int, place: int) -> None:
    """Put a vertex at this place of each row. A swap leaves the other vertices in a uniform order."""
    old_places = (orders == vertex).argmax(axis=1)
    orders[np.arange(len(orders)), old_places] = orders[:, place]
    orders[:, place] = vertex
