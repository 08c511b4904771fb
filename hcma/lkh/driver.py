"""Posing a problem to LKH, and calling it."""

import signal
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hcma.engines.protocol import Context
from hcma.errors import EngineError
from hcma.graph import Graph, degrees, tour_edges
from hcma.lkh import files
from hcma.lkh.folder import work_folder
from hcma.lkh.locate import Lkh, require
from hcma.lkh.parameters import Parameters
from hcma.lkh.processes import Process, run_in_order
from hcma.runtime.arrays import Array, Ints


@dataclass(frozen=True)
class Call:
    name: str  # of its files; a later call with this name replaces them
    seed: int
    trials: int  # unless the parameter file sets MAX_TRIALS
    start: Ints | None = None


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
    _problem: dict[str, object] = field(default_factory=dict)

    def pose_edges(self, edges: Ints) -> None:
        """Ask for a tour with as few steps as possible outside `edges`."""
        # LKH tries a vertex's edges in the file's order, and those to low degrees are the likeliest.
        edges = edges[np.argsort(degrees(self.piece)[edges].sum(axis=1), kind="stable")]
        with self._problem_file("problem.hcp") as out:
            files.write_edge_list(out, self.piece.n, edges, self.context.deadline)
        self._problem |= {"OPTIMUM": 0}

    def pose_matrix(self, matrix: Array, nearest: Ints) -> None:
        """Ask for a shortest tour. Candidates from `nearest` save LKH its ascent, which dwarfs the search."""
        with self._problem_file("problem.tsp") as out:
            files.write_matrix(out, self._watched(matrix), self.piece.n, full=self.lkh.kind == "wheel")
        self._problem |= {"OPTIMUM": self.piece.n, "CANDIDATE_FILE": "problem.cand", "PI_FILE": "problem.pi"}
        if not (self.parameters.asks_for_candidates or self.parameters.asks_for_ascent):
            with open(self.folder / "problem.cand", "wb") as out:
                files.write_candidates(out, nearest, self.context.deadline)

    def run(self, calls: Iterable[Call]) -> Generator[Ints | None, None, None]:
        """Each call's tour, or None where LKH stopped without one. The order does not depend on `jobs`."""
        calls = iter(calls)
        if "CANDIDATE_FILE" in self._problem and not (self.folder / "problem.cand").exists():
            yield from self._run(islice(calls, 1))  # alone, since it writes the files that the others read
        yield from self._run(calls)

    def _run(self, calls: Iterable[Call]) -> Generator[Ints | None, None, None]:
        names: list[str] = []
        if (self.folder / "problem.cand").exists() and not (self.folder / "problem.pi").exists():
            self._problem["PI_FILE"] = 0  # or LKH would make candidates again

        def commands() -> Iterator[list[str]]:
            for call in calls:
                names.append(call.name)
                yield self._prepare(call)

        with closing(run_in_order(commands(), self.folder, self.context)) as processes:
            for index, process in enumerate(processes):
                self.context.tally.lkh_calls += 1
                yield self._tour(names[index], process)

    @contextmanager
    def _problem_file(self, name: str) -> Iterator[BinaryIO]:
        """The old problem and its calls go only once the new one is whole, so kept files always rerun."""
        partial = self.folder / "partial"
        try:
            with open(partial, "wb") as out:
                out.write(b"NAME : hcma\n")
                yield out
                files.write_fixed_edges(out, self.piece.edges[self.piece.forced], self.context.deadline)
                out.write(b"EOF\n")
            for stale in self.folder.glob("*.*"):
                stale.unlink()
            partial.replace(self.folder / name)
        finally:
            partial.unlink(missing_ok=True)
        self._problem = {"PROBLEM_FILE": name}

    def _watched(self, matrix: Array) -> Iterator[Array]:
        for row in matrix:
            self.context.deadline.check()
            yield row

    def _prepare(self, call: Call) -> list[str]:
        owned = self._problem | {"TOUR_FILE": f"{call.name}.tour"}
        (self.folder / f"{call.name}.tour").unlink(missing_ok=True)
        if call.start is not None:
            owned["INITIAL_TOUR_FILE"] = f"{call.name}.start"
            with open(self.folder / f"{call.name}.start", "wb") as out:
                files.write_tour(out, call.start, self.context.deadline)
        defaults = {
            "RUNS": 1,
            "MAX_TRIALS": call.trials,
            "SEED": 1 + call.seed % (2**31 - 2),  # 0 would ask for the time of day
            "SUBGRADIENT": "YES"
            if self.parameters.asks_for_candidates or self.parameters.asks_for_ascent
            else "NO",
            "TRACE_LEVEL": 0,
        }
        (self.folder / f"{call.name}.par").write_text(self.parameters.text(defaults, owned), "utf-8")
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
        rows = tour_edges(self.piece, tour)
        if np.count_nonzero(self.piece.forced[rows[rows >= 0]]) != np.count_nonzero(self.piece.forced):
            raise EngineError(f"LKH ({self.lkh.path}) returned a bad tour: it omits a fixed edge")
        return tour


@contextmanager
def open_driver(piece: Graph, context: Context, preset: str) -> Iterator[Driver]:
    """A driver with the user's LKH and parameters. `preset` serves if they chose none."""
    settings = context.settings
    lkh = require(settings.lkh_path)
    parameters = Parameters.load(preset if settings.lkh_params is None else settings.lkh_params)
    with os_errors_reported(lkh), work_folder(context) as folder:
        yield Driver(lkh, parameters, piece, folder, context)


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
