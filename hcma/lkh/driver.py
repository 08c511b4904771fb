"""Calling LKH: from a problem and a starting tour to LKH's tour, through its files."""

import math
import os
import signal
import time
import zlib
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass

from hcma.core.graph import Graph, has_steps, is_cycle
from hcma.core.protocol import Context
from hcma.lkh import files
from hcma.lkh.fixed_edges import with_fixed_edges
from hcma.lkh.folder import work_folder
from hcma.lkh.keywords import number
from hcma.lkh.locate import Lkh, require
from hcma.lkh.parameters import Parameters
from hcma.lkh.posing import PosedProblem, ProblemFiles
from hcma.lkh.problem import CheckedProblem
from hcma.lkh.processes import Launcher, Process, ProcessQueue
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError

# When time runs out while LKH is writing a tour, it gets this long to finish the file.
_DRAFT_SECONDS = 0.1


@dataclass(frozen=True)
class Call:
    """One run of the LKH program.

    Attributes
    ----------
    name
        What the call's files are named after. A later call with that name replaces them.
    seed, trials
        LKH's SEED and MAX_TRIALS, unless the user's parameters set them.
    start
        The tour that LKH starts from, if any.
    problem
        The costs, or a problem whose files the caller has written.
    drafts
        Whether LKH writes each better tour that it finds, so that a call which is cut short still gives one.
    time_limit
        LKH's own TIME_LIMIT, in CPU seconds.
    """

    name: str
    seed: int
    trials: int
    start: Ints | None
    problem: CheckedProblem | PosedProblem
    drafts: bool = False
    time_limit: float = math.inf


class Driver:
    """Makes calls with one LKH and one set of parameters.

    LKH runs inside the launcher's folder, and sees only our own plain file names, never the user's paths or
    labels. `graph` is the graph whose Hamiltonian cycle is sought, if there is one.
    `from_tours` says that the calls are many and short, and that each starts from a tour.
    """

    def __init__(
        self,
        launcher: Launcher,
        parameters: Parameters,
        context: Context,
        graph: Graph | None = None,
        from_tours: bool = True,
    ) -> None:
        self.lkh = launcher.lkh
        self.folder = launcher.folder
        self.parameters = parameters
        self._launcher = launcher
        self._context = context
        self._graph = graph
        self._problem_files = ProblemFiles(
            self.folder, context, parameters, from_tours=from_tours, full_matrix=self.lkh.kind == "wheel"
        )

    def run(self, calls: Iterable[Call]) -> Generator[Ints | None, None, None]:
        """Yield each call's tour, or None where LKH stopped without one.

        Up to `jobs` calls run at once, and the order of the tours does not depend on that. When time runs
        out, the drafts and any cycle that calls have written come first, and then `OutOfTime` is raised.
        """
        waiting = iter(calls)
        unanswered: deque[tuple[Call, PosedProblem]] = deque()

        with ProcessQueue() as queue:
            try:
                while True:
                    self._context.deadline.check()
                    finished = queue.take_finished()
                    if finished is not None:
                        call, posed = unanswered.popleft()
                        self._context.tally.lkh_calls += 1
                        yield self._tour_of(call.name, posed, finished)
                        continue

                    has_room = len(queue.running()) < self._context.settings.jobs
                    next_call = next(waiting, None) if has_room else None
                    if next_call is not None:
                        posed = self.pose(next_call, in_use={posed.stem for _, posed in unanswered})
                        queue.add(self._start(next_call, posed))
                        unanswered.append((next_call, posed))
                    elif unanswered:
                        queue.wait(self._context.deadline)
                    else:
                        return
            except OutOfTime:
                rescued = [self._tour_so_far(call, posed) for call, posed in unanswered]

        for tour in rescued:
            if tour is not None:
                self._context.tally.lkh_calls += 1
                yield tour
        raise OutOfTime

    def pose(self, call: Call, in_use: Iterable[str] = ()) -> PosedProblem:
        """Write the files of a call's problem, but leave alone those whose stems are `in_use`."""
        if isinstance(call.problem, PosedProblem):
            return call.problem
        return self._problem_files.pose(call.problem, call.name, call.seed, set(in_use))

    def _start(self, call: Call, posed: PosedProblem) -> Process:
        """Write the files that belong to this call alone, and start LKH."""
        keywords = {**posed.keywords, **self.prepare(call.name, posed)}
        if call.time_limit < math.inf:
            keywords["TIME_LIMIT"] = f"{call.time_limit:.3f}"

        tour_file = f"{call.name}.tour"
        (self.folder / tour_file).unlink(missing_ok=True)
        keywords["TOUR_FILE"] = tour_file
        if call.drafts:
            keywords["OUTPUT_TOUR_FILE"] = tour_file

        if call.start is not None:
            # LKH 3.0.14 would follow a starting tour even where that leaves out a fixed edge.
            start = with_fixed_edges(call.start, posed.fixed) if len(posed.fixed) else call.start
            keywords["INITIAL_TOUR_FILE"] = f"{call.name}.start"
            with files.fresh(self.folder / f"{call.name}.start") as out:
                files.write_tour(out, start, self._context.deadline)

        # Reaching OPTIMUM ends only one of LKH's runs, unless it has a population. A population of 1
        # changes nothing else. The keyword SPECIAL sets a larger one.
        default_population = 10 if self.parameters.sets("SPECIAL") else 0
        if number(self.parameters.values.get("POPULATION_SIZE"), default_population) < 1:
            keywords["POPULATION_SIZE"] = 1

        return self._launch(call.name, call.seed, call.trials, keywords)

    def _launch(self, name: str, seed: int, trials: int, keywords: Mapping[str, object]) -> Process:
        """Write a parameter file and start LKH on it. `keywords` override the user's parameters."""
        defaults = {
            "RUNS": 1,
            "MAX_TRIALS": trials,
            "SEED": 1 + seed % (2**31 - 2),  # LKH would replace 0 by the time of day.
            "SUBGRADIENT": "YES" if self.parameters.ascends else "NO",
            "TRACE_LEVEL": 0,
        }
        with files.fresh(self.folder / f"{name}.par") as out:
            out.write(self.parameters.text(defaults, keywords).encode())
        return self._launcher.start(name)

    def prepare(self, call: str, posed: PosedProblem) -> dict[str, object]:
        """The keywords that give a call the candidates and penalties which LKH has made for its problem.

        They are made once for each problem and each choice of the keywords that shape them.
        """
        if not posed.lkh_makes_candidates:
            return {}

        choice = repr(self.parameters.candidate_keywords)
        stem = f"{posed.stem}.{zlib.crc32(choice.encode()):08x}"
        if not (self.folder / f"{stem}.cand").exists():
            self._make_candidates(f"{call}.candidates", posed, stem)

        has_penalties = (self.folder / f"{stem}.pi").exists()
        return {
            "CANDIDATE_FILE": f"{stem}.cand",
            "PI_FILE": f"{stem}.pi" if has_penalties else 0,  # The name 0 stands for zeros.
            "MAX_CANDIDATES": 0,  # Any other value would cut the lists as they are read.
        }

    def _make_candidates(self, name: str, posed: PosedProblem, stem: str) -> None:
        """Run LKH with no trials, only to have it write its candidates and penalties.

        This cannot be left to the first call, since LKH would put the edges of that call's starting tour
        among the candidates. The files get their shared names only when they are whole, so that other
        threads and processes never read a part of one.
        """
        keywords = {
            **posed.keywords,
            "CANDIDATE_FILE": f"{name}.cand",
            "PI_FILE": f"{name}.pi",
            "INITIAL_TOUR_ALGORITHM": "WALK",
            "MAX_TRIALS": 0,
            "RUNS": 1,
            "SEED": 1,
        }
        # LKH would keep its ascent to the edges that fit a tour of that length. If there is no such tour,
        # the penalties grow without bound, and the candidates are useless.
        keywords.pop("OPTIMUM", None)

        try:
            with ProcessQueue() as queue:
                process = self._launch(name, seed=0, trials=0, keywords=keywords)
                queue.add(process)
                while process.status is None:
                    self._context.deadline.check()
                    queue.wait(self._context.deadline)
            self._check_exit(name, process)

            for ending in ("pi", "cand"):
                if (self.folder / f"{name}.{ending}").exists():
                    os.replace(self.folder / f"{name}.{ending}", self.folder / f"{stem}.{ending}")
        finally:
            for ending in ("pi", "cand", "par"):
                (self.folder / f"{name}.{ending}").unlink(missing_ok=True)

    def _check_exit(self, name: str, process: Process) -> None:
        """Keep the log if the user wants it, and raise `EngineError` if LKH failed."""
        if self._context.settings.keep_files is not None:
            (self.folder / f"{name}.log").write_bytes(process.output())

        status = process.status
        if status:
            ending = (
                f"exit status {status}" if status > 0 else f"signal {-status}, {signal.strsignal(-status)}"
            )
            raise EngineError(f"LKH ({self.lkh.path}) failed with {ending}{_last_words(process.output())}")

    def _tour_of(self, name: str, posed: PosedProblem, process: Process) -> Ints | None:
        self._check_exit(name, process)
        try:
            tour = files.read_tour(self.folder / f"{name}.tour", posed.n)
        except FileNotFoundError:
            return None
        except ValueError as error:
            raise EngineError(f"LKH ({self.lkh.path}) returned a bad tour: {error}") from None

        if len(posed.fixed) and not has_steps(tour, posed.fixed):
            raise EngineError(f"LKH ({self.lkh.path}) returned a bad tour: it omits a fixed edge")
        return tour

    def _tour_so_far(self, call: Call, posed: PosedProblem) -> Ints | None:
        """What an unanswered call has written, if it is a draft or a Hamiltonian cycle."""
        give_up = time.monotonic() + _DRAFT_SECONDS
        while True:
            try:
                tour = files.read_tour(self.folder / f"{call.name}.tour", posed.n)
                break
            except OSError:
                return None
            except ValueError:  # LKH is in the middle of writing it.
                if time.monotonic() > give_up:
                    return None
                time.sleep(0.001)

        if call.drafts and has_steps(tour, posed.fixed):
            return tour
        if self._graph is not None and is_cycle(self._graph, tour):
            return tour
        return None


@contextmanager
def open_driver(graph: Graph, context: Context, preset: str, from_tours: bool = True) -> Iterator[Driver]:
    """A driver with the user's LKH and parameters, in a new folder. `preset` serves if they chose none."""
    lkh = require(context.settings.lkh_path)
    parameters = Parameters.chosen(context.settings, preset)
    with (
        os_errors_reported(lkh),
        work_folder(context) as folder,
        closing(Launcher(lkh, folder, context.children)) as launcher,
    ):
        yield Driver(launcher, parameters, context, graph, from_tours)


@contextmanager
def os_errors_reported(lkh: Lkh) -> Iterator[None]:
    """Report a full disk, or a program that the system cannot start, as a failure of the engine."""
    try:
        yield
    except BrokenPipeError:  # This comes from the caller's progress callback, not from LKH.
        raise
    except OSError as error:
        raise EngineError(f"cannot run LKH ({lkh.path}): {error}") from error


def _last_words(output: bytes) -> str:
    """The last two lines of substance that LKH printed, as the end of a message."""
    lines = [line.strip() for line in output[-1000:].decode(errors="replace").splitlines()]
    lines = [line for line in lines if line and not line.startswith(("***", "PARAMETER_FILE"))]
    words = "".join(letter if letter.isprintable() else "?" for letter in ": ".join(lines[-2:]))
    return f": {words}" if words else ""
