"""The undirected graph whose cycles stand for a question's answers, and the way back from those cycles.

Usually each cycle stands for one answer. A digraph whose arcs all go both ways is the exception: it is
searched as an undirected graph, which has half the vertices of the general reduction. Each undirected answer
then stands for two directed ones, unless a given end or a forced arc leaves it only one direction.
"""

import math

import numpy as np

from hcma.core.questions.question import Question
from hcma.core.questions.two_way import count_one_way_arcs, without_directions
from hcma.runtime.arrays import Ints


class Restatement:
    """Each Hamiltonian cycle of `graph` stands for `answers_per_cycle` answers to the question, 1 or 2."""

    def __init__(self, question: Question) -> None:
        undirected = without_directions(question)

        # With a one-way arc, some cycles would stand for one answer and the others for two.
        if undirected is not None and count_one_way_arcs(question.graph):
            undirected = None

        self._searched = undirected or question
        self.graph = self._searched.undirected_cycle()
        self.answers_per_cycle = 1

        # Given ends fix the direction already. Otherwise any one forced arc does, since they form one path.
        self._guiding_arc: Ints | None = None
        if undirected is not None and question.start is None and question.end is None:
            forced_arcs = question.graph.edges[question.graph.forced]
            if len(forced_arcs):
                self._guiding_arc = forced_arcs[0]
            else:
                self.answers_per_cycle = 2

    def cycles_for(self, answers: float) -> float:
        """Return the fewest cycles that stand for at least so many answers, which may be infinitely many."""
        if answers == math.inf:
            return answers
        return (answers + self.answers_per_cycle - 1) // self.answers_per_cycle

    def all_answers(self, cycles: Ints) -> Ints:
        """Return all the answers that these cycles stand for. Each is followed by its reverse, if any."""
        orders = self._lifted(cycles)
        if self.answers_per_cycle == 1:
            return orders

        both_directions = np.stack([orders, self._reversed(orders)], axis=1)
        return both_directions.reshape(2 * len(orders), -1)

    def random_answers(self, cycles: Ints, random: np.random.Generator) -> Ints:
        """Return for each cycle one of the answers that it stands for, drawn uniformly."""
        orders = self._lifted(cycles)
        if self.answers_per_cycle == 1:
            return orders

        stays = random.random((len(orders), 1)) < 0.5
        return np.where(stays, orders, self._reversed(orders))

    def _lifted(self, cycles: Ints) -> Ints:
        """Return one answer for each cycle."""
        orders = self._searched.lift_all(cycles)
        if self._guiding_arc is None:
            return orders

        tail, head = self._guiding_arc
        successors = np.roll(orders, -1, axis=1)
        follows_arc = successors[orders == tail] == head
        return np.where(follows_arc[:, np.newaxis], orders, self._reversed(orders))

    def _reversed(self, orders: Ints) -> Ints:
        """Reverse each row. A cycle keeps its first vertex."""
        backwards = orders[:, ::-1]
        return backwards if self._searched.path else np.roll(backwards, 1, axis=1)
