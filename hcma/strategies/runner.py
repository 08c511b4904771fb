"""A row of the portfolio while it takes part in a race."""

import math
from collections.abc import Callable
from dataclasses import replace

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Progress
from hcma.runtime.deadline import Deadline
from hcma.strategies.rows import Row, Standing, next_turn
from hcma.strategies.turns import Turns


class Runner:
    """One search of a race: a row's engine in its own thread, and what the scheduler knows of it.

    Parameters
    ----------
    row, piece, context
        The search will call `row.engine(piece, context)`, with a deadline, child processes and a record of
        progress that are its own.
    share
        Its share of the time until its first turn is over.
    on_turn_end
        Called with this runner, from the search's thread, at the end of each turn.
    """

    def __init__(
        self, row: Row, piece: Graph, context: Context, share: float, on_turn_end: Callable[["Runner"], None]
    ) -> None:
        self.row = row
        self.share = share
        self.progress = Progress()
        self.standing = Standing()
        self.turns = Turns(self._search, lambda: on_turn_end(self))
        self._piece = piece
        self._context = context

    def next_turn_seconds(self) -> float:
        """The length of the turn that it would get next."""
        return next_turn(self.standing.seconds, self._piece.m)

    def virtual_finish_time(self) -> float:
        """The seconds that it will have had after its next turn, divided by its share.

        The runner for which this is least goes next, as in weighted fair queueing. Since the coming turn is
        counted in advance, a runner with a small share has to wait even for its first.
        """
        return (self.standing.seconds + self.next_turn_seconds()) / self.share

    def _search(self, turns: Turns) -> Answer | list[Row]:
        # The scheduler watches the time limit. The search's own deadline passes only when it is cancelled.
        deadline = Deadline(math.inf, lambda: turns.cancelled, turns)
        context = replace(self._context, deadline=deadline, children=turns.children, progress=self.progress)
        return self.row.engine(self._piece, context)
