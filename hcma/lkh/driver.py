"""Posing a problem to LKH, and calling it."""

import signal
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from hcma.core.graph import Graph, is_cycle, keeps
from hcma.core.protocol import Context
from hcma.lkh import files
from hcma.lkh.folder import work_folder
from hcma.lkh.keywords import number
from hcma.lkh.locate import Lkh, require
from hcma.lkh.parameters import Parameters
from hcma.lkh.problem import ProblemFiles
from hcma.lkh.processes import Process, run_in_order
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError
from hcma.runtime.limits import MAX_MATRIX_VERTICES


@dataclass(frozen=True)
class Call:
    name: str  # of its files; a later call with this name replaces them
    seed: int
    trials: int  # unless the parameter file sets MAX_TRIALS
    start: Ints | None = None
    weights: Ints | None = None  # of the vertices; the call then has a problem of its own
    drafts: bool = False  # LKH writes each better tour, so that a call which is cut short still gives one


@dataclass
class Driver:
    """Holds one problem at a time, on the vertices and forced edges of `piece`.

    LKH runs inside `folder` and sees only our own plain file names, never the user's paths or labels.
    """

    lkh: Lkh
    parameters: Parameters
    piece: Graph
    folder: Path
    context: Context
    from_tours: bool = True  # its calls are many and short, and each starts from a tour
    optimum: int | None = None  # of a problem posed by `pose_costs`, if it is known

    def __post_init__(self) -> None:
        self._problem = ProblemFiles(self.piece, self.folder, self.context.deadline)
        self._fixed = self.piece.edges[self.piece.forced]

    def pose_edges(self, edges: Ints) -> None:
        """Ask for a tour with as few steps as possible outside `edges`."""
        n = self.piece.n
        if self.parameters.wants_own_candidates(self.from_tours):  # on an edge list, LKH makes none
            if n <= MAX_MATRIX_VERTICES:
                graph = Graph.from_edges(n, edges)
                return self._pose_rows(files.standard_rows(graph), None)
            self.context.note(
                f"the keywords for LKH's candidates have no effect past {MAX_MATRIX_VERTICES:,} vertices, "
                "since LKH makes them only on a matrix"
            )
        return self._problem.write_edges(edges)

    def pose_matrix(self, matrix: Array, nearest: Ints) -> None:
        """Ask for a shortest tour. Candidates from `nearest` save LKH its ascent, which dwarfs the search."""
        self._pose_rows(matrix, None if self.parameters.wants_own_candidates(many_calls=True) else nearest)

    def pose_costs(self, matrix: Array, symmetric: bool) -> None:
        """Ask for a shortest tour on any weights from 0, with LKH's own candidates."""
        self._problem.write_matrix(matrix, None, not symmetric or self.lkh.kind == "wheel", symmetric, None)

    def forget_candidates(self) -> None:
        self._problem.forget_candidates()

    def run(self, calls: Iterable[Call]) -> Generator[Ints | None, None, None]:
        """Each call's tour, or None where LKH stopped without one. The order does not depend on `jobs`.

        When time runs out, the drafts and any cycle that calls have written come first, and then `OutOfTime`.
        """
        calls = iter(calls)
        while self._problem.awaits_candidates() and (first := next(calls, None)):
            yield from self._run([first])  # alone, since it writes the files that the others read
        yield from self._run(calls)

    def _pose_rows(self, rows: Iterable[Array], nearest: Ints | None) -> None:
        self._problem.write_matrix(rows, nearest, self.lkh.kind == "wheel", True, self.piece.n)

    def _run(self, calls: Iterable[Call]) -> Generator[Ints | None, None, None]:
        unanswered: deque[Call] = deque()

        def commands() -> Iterator[list[str]]:
            for call in calls:
                command = self._prepare(call)
                unanswered.append(call)
                yield command

        try:
            with closing(run_in_order(commands(), self.folder, self.context)) as processes:
                for process in processes:
                    self.context.tally.lkh_calls += 1
                    yield self._tour(unanswered.popleft().name, process)
        except OutOfTime:
            for tour in self._written(unanswered):
                self.context.tally.lkh_calls += 1
                yield tour
            raise

    def _written(self, calls: Iterable[Call]) -> Iterator[Ints]:
        for call in calls:
            with suppress(OSError, ValueError):  # there is no tour yet, or half of one
                tour = files.read_tour(self.folder / f"{call.name}.tour", self.piece.n)
                if (call.drafts and keeps(tour, self._fixed)) or is_cycle(self.piece, tour):
                    yield tour

    def _prepare(self, call: Call) -> list[str]:
        owned = (
            self._problem.keywords()
            if call.weights is None
            else self._problem.write_weighted(call.name, call.weights, call.seed)
        )
        owned["TOUR_FILE"] = f"{call.name}.tour"
        if call.drafts:
            owned["OUTPUT_TOUR_FILE"] = f"{call.name}.tour"
        if self.optimum is not None:
            owned["OPTIMUM"] = self.optimum
        # The optimum ends only one of LKH's runs, unless it has a population. One of 1 changes nothing else.
        if number(self.parameters.values.get("POPULATION_SIZE"), self.parameters.sets("SPECIAL")) < 1:
            owned["POPULATION_SIZE"] = 1
        (self.folder / f"{call.name}.tour").unlink(missing_ok=True)
        if call.start is not None:
            owned["INITIAL_TOUR_FILE"] = f"{call.name}.start"
            with files.fresh(self.folder / f"{call.name}.start") as out:
                files.write_tour(out, call.start, self.context.deadline)
        defaults = {
            "RUNS": 1,
            "MAX_TRIALS": call.trials,
            "SEED": 1 + call.seed % (2**31 - 2),  # 0 would ask for the time of day
            "SUBGRADIENT": "YES" if self.parameters.ascends else "NO",
            "TRACE_LEVEL": 0,
        }
        with files.fresh(self.folder / f"{call.name}.par") as out:
            out.write(self.parameters.text(defaults, owned).encode())
        return self.lkh.command(f"{call.name}.par")

    def _tour(self, name: str, process: Process) -> Ints | None:
        if self.context.settings.keep_files is not None:
            (self.folder / f"{name}.log").write_bytes(process.output)
        if status := process.child.returncode:
            ending = (
                f"exit status {status}" if status > 0 else f"signal {-status}, {signal.strsignal(-status)}"
            )
            raise EngineError(f"LKH ({self.lkh.path}) failed with {ending}{_last_words(process.output)}")
        try:
            tour = files.read_tour(self.folder / f"{name}.tour", self.piece.n)
        except FileNotFoundError:
            return None
        except ValueError as error:
            raise EngineError(f"LKH ({self.lkh.path}) returned a bad tour: {error}") from None
        if not keeps(tour, self._fixed):
            raise EngineError(f"LKH ({self.lkh.path}) returned a bad tour: it omits a fixed edge")
        return tour


@contextmanager
def open_driver(piece: Graph, context: Context, preset: str, from_tours: bool = True) -> Iterator[Driver]:
    """A driver with the user's LKH and parameters. `preset` serves if they chose none."""
    settings = context.settings
    lkh = require(settings.lkh_path)
    parameters = Parameters.chosen(settings, preset)
    with os_errors_reported(lkh), work_folder(context) as folder:
        yield Driver(lkh, parameters, piece, folder, context, from_tours)


@contextmanager
def os_errors_reported(lkh: Lkh) -> Iterator[None]:
    """A full disk, or a program that the system cannot start, is a failure of the engine."""
    try:
        yield
    except BrokenPipeError:  # ours are only read, so this one is the progress callback's
        raise
    except OSError as error:
        raise EngineError(f"cannot run LKH ({lkh.path}): {error}") from error


def _last_words(output: bytes) -> str:
    lines = [line.strip() for line in output[-1000:].decode(errors="replace").splitlines()]
    lines = [line for line in lines if line and not line.startswith(("***", "PARAMETER_FILE"))]
    words = "".join(c if c.isprintable() else "?" for c in ": ".join(lines[-2:]))
    return f": {words}" if words else ""
