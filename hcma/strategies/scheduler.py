"""Deals turns to the rows of a portfolio, on as many cores as there are jobs."""

import math
import queue
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Progress, undecided
from hcma.runtime import memory
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.events import Event, Running, Stage
from hcma.runtime.shortage import Shortage, lack
from hcma.runtime.stopping import POLL_SECONDS
from hcma.strategies.rows import Row, Shares, Standing, next_turn
from hcma.strategies.turns import Turns

_LONGEST_TURN = 0.25
_IN_SIGHT = 3  # an end is in sight if it is nearer than so many times the race's age
_FINISHING = 256  # the share of a row whose end is in sight
_MORE_SEEDS_AFTER = 0.3  # seconds; by then the engines that do not apply have dropped out
_LAST_WORDS = 0.3  # seconds for a cancelled search to reach a stopping point
_SLIGHT = 8 * memory.MB  # stopping a search that holds less would not help


@dataclass(eq=False)
class _Runner:
    row: Row
    turns: Turns
    progress: Progress
    share: float
    standing: Standing = field(default_factory=Standing)
    grown: int = 0  # bytes by which this process grew during its turns


def race(
    rows: Sequence[Row], piece: Graph, context: Context, shares: Shares = lambda row, _: row.share
) -> Answer:
    """The first answer that is not undecided. Each row's seconds are kept in proportion to its current share.

    If a certificate is wanted, a refutation without a proof stands only once no row can do better.
    """
    contest = _Race(piece, context, shares, alone=len(rows) == 1)
    try:
        for row in rows:
            contest.enter(row, context.seed)
        return contest.run()
    except OutOfTime:
        contest.close()
        if contest.answer.status == "unknown":
            raise
        return contest.answer
    finally:
        contest.close()


class _Race:
    """Only the caller's thread touches this. Searches write to `_mail`: an event, or that a turn is over."""

    def __init__(self, piece: Graph, context: Context, shares: Shares, alone: bool) -> None:
        self.answer = undecided("every engine gave up")
        self._piece, self._context, self._shares, self._alone = piece, context, shares, alone
        self._cores = context.settings.jobs
        self._rivals = 0
        self._all: list[_Runner] = []
        self._waiting: list[_Runner] = []
        self._running: list[_Runner] = []
        self._mail: queue.SimpleQueue[Event | _Runner] = queue.SimpleQueue()
        self._began, self._resident = context.deadline.clock.seconds(), memory.resident()

    def run(self) -> Answer:
        deadline = self._context.deadline
        while self._waiting or self._running:
            if not self._running:  # a race may itself be taking turns, inside an engine
                deadline.check()
            elif deadline.expired():
                raise OutOfTime
            self._deal()
            if not self._running and not self._waiting:
                break
            letter = None
            with suppress(queue.Empty):
                letter = self._mail.get(timeout=POLL_SECONDS)
            if isinstance(letter, Event):
                self._context.emit(letter)
            self._watch_memory()
            if isinstance(letter, _Runner) and self._settles(letter):
                break
        return self.answer

    def enter(self, row: Row, seed: int, is_copy: bool = False) -> None:
        def work(turns: Turns) -> Answer | list[Row]:
            deadline = Deadline(math.inf, lambda: turns.cancelled, turns)
            own = replace(self._context, deadline=deadline, seed=seed, children=turns.children)
            own = replace(own, emit=self._mail.put, progress=runner.progress)
            if self._cores > 1 and not self._alone:
                own = replace(own, settings=replace(own.settings, jobs=1), in_company=True, is_copy=is_copy)
            return row.engine(self._piece, own)

        turns = Turns(work, lambda: self._mail.put(runner))
        runner: _Runner = _Runner(row, turns, Progress(), self._shares(row, Standing()))
        self._all.append(runner)
        self._waiting.append(runner)

    def close(self) -> None:
        for runner in self._all:
            runner.turns.cancel()
        for runner in self._all:
            if runner.turns.started:
                self._context.tally.spend(runner.row.name, runner.turns.seconds())
        ends = time.monotonic() + _LAST_WORDS
        for runner in self._all:
            if not runner.turns.join(max(0.0, ends - time.monotonic())):
                runner.turns.children.close()
            elif isinstance(last := runner.turns.outcome, Answer) and last.cycle is not None:
                # A search may hold a cycle as it is stopped, such as one that LKH has written.
                self.answer = last if self.answer.status == "unknown" else self.answer
        self._all = []

    def _deal(self) -> None:
        context, clock = self._context, self._context.deadline.clock
        age = clock.seconds() - self._began
        if self._cores > 1 and not self._alone and age > _MORE_SEEDS_AFTER:
            self._add_seed()
        while self._waiting and len(self._running) < self._cores and clock.turn_left():
            runner = min(self._waiting, key=self._due)
            self._waiting.remove(runner)
            self._running.append(runner)
            if not runner.turns.started:
                context.emit(Stage(runner.row.name, self._piece.n, self._piece.m))
            if not self._alone:
                context.emit(Running(tuple(each.row.name for each in self._running)))
            turn = math.inf if self._alone else min(self._turn(runner), _LONGEST_TURN)
            try:
                runner.turns.grant(min(turn, clock.turn_left()))
            except Shortage as error:
                self._running.remove(runner)
                self._drop(runner, error)

    def _add_seed(self) -> None:
        """Another seed of the most promising row, if each would still have about a core to itself."""
        live, cores = self._waiting + self._running, self._cores
        seeded = [runner for runner in live if runner.row.seeded and not runner.turns.cancelled]
        if seeded and self._context.memory_left() > self._resident:
            best = max(seeded, key=lambda runner: runner.share)
            total = sum(runner.share for runner in live) + best.share
            if len(live) < cores or cores * best.share >= 0.9 * total:
                self.enter(best.row, (self._context.seed + 1000 * len(self._all)) % 2**63, is_copy=True)

    def _turn(self, runner: _Runner) -> float:
        return next_turn(runner.standing.seconds, self._piece.m)

    def _due(self, runner: _Runner) -> float:
        """The least goes next. A turn counts in advance, so a small share waits even for its first."""
        return (runner.standing.seconds + self._turn(runner)) / runner.share

    def _weigh(self, runner: _Runner) -> None:
        deadline = self._context.deadline
        runner.standing = runner.standing.after(runner.turns.seconds(), runner.progress.defects, self._rivals)
        sight = min(_IN_SIGHT * (deadline.clock.seconds() - self._began), deadline.remaining())
        is_ending = runner.progress.seconds_left() < sight
        runner.share = _FINISHING if is_ending else self._shares(runner.row, runner.standing)

    def _settles(self, runner: _Runner) -> bool:
        """Take note that a turn is over. Returns whether the race is."""
        # A search that is cancelled just as its turn ends writes twice: then, and when it has stopped.
        if runner not in self._running or (runner.turns.cancelled and not runner.turns.finished):
            return False
        self._running.remove(runner)
        if not runner.turns.finished:
            self._weigh(runner)
            self._waiting.append(runner)
            return False
        outcome, runner.turns.outcome = runner.turns.outcome, None
        if isinstance(outcome, Answer):
            return self._accepts(outcome)
        if isinstance(outcome, list):
            self._rivals += len(outcome)
            for row in outcome:
                if row.certifies or self.answer.status == "unknown":
                    self.enter(row, self._context.seed)
        elif lack(outcome):
            self._drop(runner, outcome)
        elif isinstance(outcome, BaseException) and not runner.turns.cancelled:
            if self.answer.status == "unknown":  # else only its proof was wanted
                raise outcome
            self._context.note(f"{runner.row.name} failed while it looked for a proof: {outcome}")
        if not isinstance(outcome, list):
            del outcome  # its traceback holds the search's memory
            memory.release()
        return False

    def _accepts(self, answer: Answer) -> bool:
        if answer.status == "unknown":
            if self._alone:
                self.answer = answer
            return False
        self.answer = answer
        if answer.status == "hamiltonian" or answer.proof or not self._context.certify:
            return True
        for runner in self._waiting + self._running:
            if not runner.row.certifies:
                self._cancel(runner)
        return False

    def _watch_memory(self) -> None:
        """Past the limit, the search that holds the most drops out."""
        before, self._resident = self._resident, memory.resident()
        for runner in self._running:
            runner.grown += (self._resident - before) // len(self._running)
        outside = {runner: runner.turns.children.resident() for runner in self._waiting + self._running}
        left = self._context.memory_allowed() - self._resident - sum(outside.values())
        if left < 0 and outside and not any(runner.turns.cancelled for runner in outside):
            largest = max(outside, key=lambda runner: runner.grown + outside[runner])
            if largest.grown + outside[largest] > _SLIGHT:
                self._cancel(largest)
                self._drop(largest, MemoryError())

    def _cancel(self, runner: _Runner) -> None:
        if runner in self._waiting:
            self._waiting.remove(runner)
            if runner.turns.started:
                self._running.append(runner)
        runner.turns.cancel()

    def _drop(self, runner: _Runner, error: object) -> None:
        limit = f"at the memory limit of {self._context.memory_allowed() // memory.MB:,} MB"
        text = f"{runner.row.name} dropped out {limit if isinstance(error, MemoryError) else lack(error)}"
        self._context.note(text)
        if self.answer.status == "unknown":
            self.answer = undecided(text)
