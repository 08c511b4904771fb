"""Records what each row of `auto` does alone on the pieces that reach the portfolio. See schedule.py."""

import math
import queue
import resource
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Progress
from hcma.core.settings import Settings
from hcma.engines.reduce.piece import NoCycle
from hcma.engines.reduce.reduction import reduce
from hcma.experiments.bench.usage import tree_usage
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.strategies.auto import decide, quick_tries
from hcma.strategies.opening import opening
from hcma.strategies.portfolio import portfolio
from hcma.strategies.rows import Row, next_turn
from hcma.strategies.shares import Shape
from hcma.strategies.turns import Turns

PIECES = 2  # of each graph are recorded: the largest that no quick try decides
BEYOND = 2  # each row runs for so many times the best row's time,
LEAST_SECONDS = 0.05  # or for this long if that is more
LONGEST_TURN = 0.1


class Run:
    """One row on one piece. Only one runs at a time, so the process's CPU time is its own.

    `survey` is the run that brought this row in. `gains` lists the seconds and the defects, each time that
    the row reported fewer defects than before.
    """

    def __init__(self, row: Row, piece: Graph, context: Context, survey: "Run | None" = None) -> None:
        self.row = row
        self.survey = survey
        self.seconds = 0.0
        self.gains: list[tuple[float, float]] = []
        self._progress = Progress()
        self._turns_over: queue.SimpleQueue[None] = queue.SimpleQueue()

        def work(turns: Turns) -> object:
            deadline = Deadline(math.inf, lambda: turns.cancelled, turns)
            own = replace(context, deadline=deadline, children=turns.children, progress=self._progress)
            return row.engine(piece, own)

        self.turns = Turns(work, lambda: self._turns_over.put(None))

    @property
    def total(self) -> float:
        """Its seconds with those of its survey."""
        return self.seconds + (self.survey.total if self.survey else 0)

    @property
    def answered(self) -> bool:
        outcome = self.turns.outcome
        return isinstance(outcome, Answer) and outcome.status != "unknown"

    def take_turn(self, seconds: float) -> None:
        began = self._cpu_seconds()
        defects = self._progress.defects
        self.turns.grant(seconds)
        self._turns_over.get()
        if isinstance(self.turns.outcome, BaseException):
            raise self.turns.outcome
        self.seconds += self._cpu_seconds() - began
        if self._progress.defects < defects:
            self.gains.append((round(self.seconds, 4), self._progress.defects))

    def _cpu_seconds(self) -> float:
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        running = sum(tree_usage(pid).cpu_seconds for pid in self.turns.children.pids())
        return time.process_time() + ended.ru_utime + ended.ru_stime + running

    def entry(self) -> dict[str, Any]:
        """Return what the records keep of this run."""
        end = "gave up" if self.turns.finished else "stopped"
        return {
            "end": "answer" if self.answered else end,
            "seconds": round(self.seconds, 4),
            "survey": self.survey and self.survey.row.title,
            "finding": round(self.row.finding, 3),
            "gains": self.gains,
        }


def recorded(graph: Graph, seed: int, cap: float) -> Iterator[dict[str, Any]]:
    """Yield a record for each hard piece of an undirected graph. No row gets over `cap` seconds on one."""
    with Children() as children:
        context = Context(Settings(), Deadline(math.inf), seed, children)
        try:
            is_open = opening(graph, context).status == "unknown"
            pieces = [piece.graph for piece in reduce(graph, context.deadline).pieces] if is_open else []
        except NoCycle:
            return
        hard = [piece for piece in pieces if quick_tries(piece, context).status == "unknown"]
        for piece in hard[-PIECES:]:
            yield {"shape": Shape.of(piece), "rows": _side_by_side(piece, context, cap)}


def _side_by_side(piece: Graph, context: Context, cap: float) -> dict[str, Any]:
    """Run all rows in equal turns, since the best row's time says when the others may stop."""
    runs = [Run(row, piece, context) for row in portfolio(decide)]
    try:
        while going := [run for run in runs if not run.turns.finished and run.total < cap]:
            run = min(going, key=lambda each: each.total)
            run.take_turn(min(next_turn(run.seconds, piece.m), LONGEST_TURN))
            if isinstance(run.turns.outcome, list):
                runs += [Run(row, piece, context, run) for row in run.turns.outcome]
            elif run.answered:
                cap = min(cap, max(BEYOND * run.total, LEAST_SECONDS))
        return {run.row.title: run.entry() for run in runs}
    finally:
        for run in runs:
            run.turns.cancel()
            run.turns.join(10)
