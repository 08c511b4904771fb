"""Runs a race: several searches take turns on one piece, until one of them has the answer.

Each row of the race gets a `Runner`, which is its search in a thread of its own. As many run at once as there
are jobs, and the rest wait. Whenever a core is free, it goes to the waiting runner that has had the least
time for its share. So over a long race, each row's time is in proportion to its share.

The searches never touch the state of the race. They put messages in a queue, which the caller's thread reads.
A message is either an event to pass on to the user, or a runner whose turn is over.
"""

import math
import queue
import time
from collections.abc import Sequence
from dataclasses import replace

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.runtime import memory
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.events import Event, Running, Stage
from hcma.runtime.shortage import Shortage, describe_shortage
from hcma.runtime.stopping import POLL_SECONDS
from hcma.strategies.memory_watch import MemoryWatch
from hcma.strategies.rows import Row, Shares, Standing
from hcma.strategies.runner import Runner

_LONGEST_TURN = 0.25  # seconds

# An exhaustive search may estimate the time that it still needs. If that is less than this many times the
# age of the race, the search gets a share so large that it has the core almost to itself.
_NEARLY_DONE_FACTOR = 3
_NEARLY_DONE_SHARE = 256

# After so many seconds the engines that do not apply have dropped out, and spare cores get more seeds.
_MORE_SEEDS_AFTER = 0.3

# At the end of a race, the cancelled searches have this long to reach a stopping point.
_SECONDS_TO_STOP = 0.3


def _fixed_share(row: Row, standing: Standing) -> float:
    return row.share


def race(rows: Sequence[Row], piece: Graph, context: Context, shares: Shares = _fixed_share) -> Answer:
    """Let the rows take turns, and return the first answer that is not "unknown".

    If a certificate is wanted and a refutation comes without a proof, the rows that can give one go on. The
    refutation is returned as it is if they give up or the time runs out.

    The answer is "unknown" if every row gives up. Raises `OutOfTime` if the deadline passes first.
    """
    contest = _Race(piece, context, shares, is_solo=len(rows) == 1)
    try:
        for row in rows:
            contest.enter(row, context.seed)
        return contest.run()
    except OutOfTime:
        contest.close()  # a search may still hand in a cycle as it stops
        if contest.answer.status == "unknown":
            raise
        return contest.answer
    finally:
        contest.close()


class _Race:
    """The state of one race. `answer` is the best answer so far.

    In a solo race there is only one row. It gets one endless turn and all the jobs, and its reason for
    giving up is the race's own.
    """

    def __init__(self, piece: Graph, context: Context, shares: Shares, is_solo: bool) -> None:
        self.answer = undecided("every engine gave up")

        self._piece = piece
        self._context = context
        self._shares = shares
        self._is_solo = is_solo
        self._cores = context.settings.jobs
        self._runs_in_parallel = self._cores > 1 and not is_solo

        self._entered: list[Runner] = []  # all runners, including those that have finished
        self._waiting: list[Runner] = []
        self._running: list[Runner] = []
        self._rows_from_surveys = 0

        self._messages: queue.SimpleQueue[Event | Runner] = queue.SimpleQueue()
        self._memory = MemoryWatch(context)
        self._began = context.deadline.clock.seconds()

    # The course of a race.

    def enter(self, row: Row, seed: int, is_copy: bool = False) -> None:
        """Add a runner for the row. A copy is a second search by the same engine, with another seed."""
        context = replace(self._context, seed=seed, emit=self._messages.put)
        if self._runs_in_parallel:
            one_job = replace(context.settings, jobs=1)
            context = replace(context, settings=one_job, shares_process=True, is_copy=is_copy)

        first_share = self._shares(row, Standing())
        runner = Runner(row, self._piece, context, first_share, on_turn_end=self._messages.put)
        self._entered.append(runner)
        self._waiting.append(runner)

    def run(self) -> Answer:
        """Deal turns until the race is decided or no runner is left."""
        while self._has_runners():
            self._check_deadline()
            self._add_copy_for_spare_core()
            self._deal_turns()
            if not self._has_runners():  # the last ones could not get a thread
                break

            message = self._next_message()
            if isinstance(message, Event):
                self._context.emit(message)
            self._enforce_memory_limit()
            if isinstance(message, Runner):
                self._end_turn(message)
                if self._is_decided():
                    break
        return self.answer

    def close(self) -> None:
        """Stop every search, and record the time that each has had. A second call does nothing."""
        for runner in self._entered:
            runner.turns.cancel()
        for runner in self._entered:
            if runner.turns.started:
                self._context.tally.spend(runner.row.name, runner.turns.seconds())

        wait_until = time.monotonic() + _SECONDS_TO_STOP
        for runner in self._entered:
            has_stopped = runner.turns.join(max(0.0, wait_until - time.monotonic()))
            if not has_stopped:
                runner.turns.children.close()
                continue

            # A search may hold a cycle as it is stopped, such as one that LKH has just written.
            outcome = runner.turns.outcome
            if isinstance(outcome, Answer) and outcome.cycle is not None and self.answer.status == "unknown":
                self.answer = outcome
        self._entered = []

    def _has_runners(self) -> bool:
        return bool(self._waiting or self._running)

    def _is_decided(self) -> bool:
        if self.answer.status == "non-hamiltonian" and self._context.certify:
            return bool(self.answer.proof)
        return self.answer.status != "unknown"

    def _age(self) -> float:
        return self._context.deadline.clock.seconds() - self._began

    def _check_deadline(self) -> None:
        """Raise `OutOfTime` if the deadline has passed.

        This race may itself run inside an engine of an outer race, and `check` waits there between that
        engine's turns. It must not wait while a search of this race is still using a core.
        """
        deadline = self._context.deadline
        if not self._running:
            deadline.check()
        elif deadline.expired():
            raise OutOfTime

    def _next_message(self) -> Event | Runner | None:
        """The next message from a search, or None if there is none after a short wait."""
        try:
            return self._messages.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return None

    # Beginning turns.

    def _deal_turns(self) -> None:
        """Give each free core to the waiting runner that is furthest behind its share."""
        outer_clock = self._context.deadline.clock
        while self._waiting and len(self._running) < self._cores and outer_clock.turn_left():
            runner = min(self._waiting, key=Runner.virtual_finish_time)
            self._waiting.remove(runner)
            self._running.append(runner)
            self._announce(runner)

            seconds = math.inf if self._is_solo else min(runner.next_turn_seconds(), _LONGEST_TURN)
            try:
                runner.turns.grant(min(seconds, outer_clock.turn_left()))
            except Shortage as error:
                self._running.remove(runner)
                self._note_dropout(runner, error)

    def _announce(self, runner: Runner) -> None:
        """Tell the user's progress display that a turn begins."""
        if not runner.turns.started:
            self._context.emit(Stage(runner.row.name, self._piece.n, self._piece.m))
        if not self._is_solo:
            self._context.emit(Running(tuple(each.row.name for each in self._running)))

    def _add_copy_for_spare_core(self) -> None:
        """Enter the most promising seeded row again, if the copy would have about a core to itself."""
        if not self._runs_in_parallel or self._age() <= _MORE_SEEDS_AFTER:
            return

        runners = self._waiting + self._running
        seeded = [runner for runner in runners if runner.row.seeded and not runner.turns.cancelled]
        if not seeded or self._context.memory_left() <= self._memory.resident:
            return

        best = max(seeded, key=lambda runner: runner.share)
        shares_with_copy = sum(runner.share for runner in runners) + best.share
        cores_for_copy = self._cores * best.share / shares_with_copy
        if len(runners) < self._cores or cores_for_copy >= 0.9:
            seed = (self._context.seed + 1000 * len(self._entered)) % 2**63
            self.enter(best.row, seed, is_copy=True)

    # Ending turns.

    def _end_turn(self, runner: Runner) -> None:
        """Take the core from a runner whose turn is over. It waits for another, unless it has finished."""
        # A search that is cancelled just as its turn ends reports twice: then, and once it has stopped.
        is_still_stopping = runner.turns.cancelled and not runner.turns.finished
        if runner not in self._running or is_still_stopping:
            return

        self._running.remove(runner)
        if not runner.turns.finished:
            self._update_share(runner)
            self._waiting.append(runner)
        elif isinstance(runner.turns.outcome, Answer):
            self._take_answer(runner.turns.outcome)
        elif isinstance(runner.turns.outcome, list):
            self._enter_rows_of_survey(runner.turns.outcome)
            runner.turns.outcome = None  # what the survey found is now held by its rows alone
        else:
            self._take_failure(runner)
            runner.turns.outcome = None  # the error's traceback holds the memory of the search
            memory.release()

    def _update_share(self, runner: Runner) -> None:
        """Work out the runner's share again, from what it has reported of its progress."""
        progress = runner.progress
        runner.standing = runner.standing.after(
            runner.turns.seconds(), progress.defects, self._rows_from_surveys
        )

        horizon = min(_NEARLY_DONE_FACTOR * self._age(), self._context.deadline.remaining())
        if progress.seconds_left() < horizon:
            runner.share = _NEARLY_DONE_SHARE
        else:
            runner.share = self._shares(runner.row, runner.standing)

    def _take_answer(self, answer: Answer) -> None:
        """Keep a runner's answer. If it lacks a proof that is wanted, stop the rows that cannot give one."""
        if answer.status == "unknown":
            if self._is_solo:
                self.answer = answer
            return

        self.answer = answer
        if not self._is_decided():
            for runner in self._waiting + self._running:
                if not runner.row.certifies:
                    self._cancel(runner)

    def _enter_rows_of_survey(self, rows: list[Row]) -> None:
        self._rows_from_surveys += len(rows)
        only_proof_is_wanted = self.answer.status != "unknown"
        for row in rows:
            if row.certifies or not only_proof_is_wanted:
                self.enter(row, self._context.seed)

    def _take_failure(self, runner: Runner) -> None:
        """Deal with a search that ended in an exception.

        A shortage of memory, threads or files ends that search alone. Any other error ends the race, unless
        the answer is already known and the search was only looking for a proof.
        """
        error = runner.turns.outcome
        if describe_shortage(error):
            self._note_dropout(runner, error)
        elif isinstance(error, BaseException) and not runner.turns.cancelled:
            if self.answer.status == "unknown":
                raise error
            self._context.note(f"{runner.row.name} failed while it looked for a proof: {error}")

    # Stopping a search early.

    def _enforce_memory_limit(self) -> None:
        runner = self._memory.runner_to_drop(self._waiting, self._running)
        if runner is not None:
            self._cancel(runner)
            self._note_dropout(runner, MemoryError())

    def _cancel(self, runner: Runner) -> None:
        """Stop a search. One that has started counts as running until it reaches a stopping point."""
        if runner in self._waiting:
            self._waiting.remove(runner)
            if runner.turns.started:
                self._running.append(runner)
        runner.turns.cancel()

    def _note_dropout(self, runner: Runner, error: object) -> None:
        """Tell the user what a search was short of. That is also the reason if the race ends undecided."""
        if isinstance(error, MemoryError):
            cause = f"at the memory limit of {self._context.memory_allowed() // memory.MB:,} MB"
        else:
            cause = describe_shortage(error)

        text = f"{runner.row.name} dropped out {cause}"
        self._context.note(text)
        if self.answer.status == "unknown":
            self.answer = undecided(text)
