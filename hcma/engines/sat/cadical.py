"""Runs the SAT solver CaDiCaL in short slices, and gets a proof from it on request.

CaDiCaL holds Python's interpreter lock and cannot be interrupted. So each call gets a budget of conflicts,
which is adjusted to last about `_SLICE_SECONDS`. Between calls, a search can wait for its turn or be stopped.
"""

import math
import os
import tempfile
import threading
import time
from collections.abc import Iterable
from typing import IO, Any

import pysolvers  # type: ignore[import-not-found]
from pysat.solvers import Solver

from hcma.core.protocol import Context, Step
from hcma.engines.sat.trimming import trimmed
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.stopping import call_in_thread

Clause = list[int]  # the literal v says that variable v is true, and -v that it is false

_SLICE_SECONDS = 0.03
_FIRST_CONFLICTS = 50
_FEWEST_CONFLICTS = 5  # beside a vertex of high degree, one conflict can take milliseconds
_LITERALS_PER_CHECK = 5000  # while clauses are added, the deadline is checked after so many literals
_MOST_TRACE_BYTES = 2**31


class Cadical:
    """One incremental solver. Use it in a `with` block, which frees its memory."""

    def __init__(self, seed: int) -> None:
        self._solver = Solver(name="cadical195")
        self._solver.configure({"seed": seed % 2**30})
        self._handle = self._solver.solver.cadical
        self._conflicts = _FIRST_CONFLICTS

    def add(self, clauses: Iterable[Clause], deadline: Deadline) -> None:
        add_clause = pysolvers.cadical195_add_cl  # python-sat's two wrappers would take as long again
        literals = 0
        for clause in clauses:
            add_clause(self._handle, clause)
            literals += len(clause)
            if literals > _LITERALS_PER_CHECK:
                literals = 0
                deadline.check()

    def satisfiable(self, deadline: Deadline) -> bool:
        """Decide the clauses so far. Raises `OutOfTime` at the deadline."""
        verdict = None
        while verdict is None:
            verdict = self._slice(deadline)
        return verdict

    def model(self) -> list[int]:
        """Return the last solution. Variable v is true if `model()[v - 1]` is positive."""
        literals: list[int] = self._solver.get_model()
        return literals

    def refutes(self, clauses: list[Clause], trace: IO[bytes], deadline: Deadline) -> bool:
        """Give a new solver these clauses, and return whether it wrote a whole LRAT refutation to `trace`."""
        # python-sat's own `with_proof` would start the trace before LRAT can be asked for.
        self._solver.configure({"lrat": 1, "binary": 0})
        stream = pysolvers.cadical195_tracepr(self._handle, trace)
        try:
            self.add(clauses, deadline)
            while os.fstat(trace.fileno()).st_size <= _MOST_TRACE_BYTES:
                is_satisfiable = self._slice(deadline)
                if is_satisfiable is not None:
                    return not is_satisfiable
            return False
        finally:
            if stream is not None:  # older versions of python-sat write each line at once
                pysolvers.flushpr(stream)

    def _slice(self, deadline: Deadline) -> bool | None:
        """Search for one slice. Return whether the clauses are satisfiable, or None if that is still open."""
        deadline.check()
        began = time.process_time()
        self._solver.conf_budget(self._conflicts)
        verdict: bool | None
        if threading.current_thread() is threading.main_thread():
            # In the main thread, python-sat would take over Ctrl-C and jump out of CaDiCaL midway.
            verdict = call_in_thread(self._solver.solve_limited, Deadline(math.inf))
        else:
            verdict = self._solver.solve_limited()

        if verdict is None:
            seconds = max(time.process_time() - began, 1e-6)
            factor = min(_SLICE_SECONDS / seconds, 2)
            self._conflicts = max(_FEWEST_CONFLICTS, int(self._conflicts * factor))
        return verdict

    def __enter__(self) -> "Cadical":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: Any) -> None:
        if kind is not KeyboardInterrupt:  # Ctrl-C may come while a slice is still running in its thread
            self._solver.delete()


def clausal_proof(clauses: Iterable[Clause], context: Context) -> Step | None:
    """Return the "clauses" and "lemmas" of a step that refutes these clauses, for `hcma.check.clauses`.

    Returns None if they are satisfiable, or if time, memory or disk runs out. A refutation then stands
    without its proof.
    """
    try:
        with tempfile.TemporaryFile() as trace, Cadical(context.seed) as cadical:
            given = list(clauses)
            if not cadical.refutes(given, trace, context.deadline):
                return None
            return trimmed(given, trace, context)
    except (OutOfTime, OSError):
        return None
