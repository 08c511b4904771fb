"""CaDiCaL in slices short enough to take turns, and its proof on request."""

import math
import os
import tempfile
import threading
import time
from collections.abc import Iterable
from typing import Any

import pysolvers  # type: ignore[import-not-found]
from pysat.solvers import Solver

from hcma.core.protocol import Context, Step
from hcma.engines.sat.trimming import trimmed
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.stopping import watched

Clause = list[int]
_SLICE_SECONDS = 0.03  # CaDiCaL holds the interpreter and cannot be interrupted, so it gets this at a time
_FIRST_CONFLICTS, _FEWEST_CONFLICTS = 50, 5  # beside a vertex of high degree, one can take milliseconds
_MOST_TRACE_BYTES = 2**31


class Cadical:
    """Use it in a `with` block."""

    def __init__(self, seed: int) -> None:
        self._solver = Solver(name="cadical195")
        self._solver.configure({"seed": seed % 2**30})
        self._conflicts = _FIRST_CONFLICTS

    def add(self, clauses: Iterable[Clause], deadline: Deadline) -> None:
        literals, add, solver = 0, pysolvers.cadical195_add_cl, self._solver.solver.cadical
        for clause in clauses:
            add(solver, clause)  # python-sat's two wrappers would take as long again
            literals += len(clause)
            if literals > 5000:
                literals = 0
                deadline.check()

    def satisfiable(self, deadline: Deadline) -> bool:
        while (verdict := self._slice(deadline)) is None:
            pass
        return verdict

    def model(self) -> list[int]:
        """Variable v is true if `model()[v - 1]` is positive."""
        literals: list[int] = self._solver.get_model()
        return literals

    def _slice(self, deadline: Deadline) -> bool | None:
        deadline.check()
        began = time.process_time()
        self._solver.conf_budget(self._conflicts)
        verdict: bool | None
        if threading.current_thread() is threading.main_thread():
            # There python-sat would take over Ctrl-C and jump out of CaDiCaL midway.
            verdict = watched(self._solver.solve_limited, Deadline(math.inf))
        else:
            verdict = self._solver.solve_limited()
        if verdict is None:
            room = _SLICE_SECONDS / max(time.process_time() - began, 1e-6)
            self._conflicts = max(_FEWEST_CONFLICTS, int(self._conflicts * min(room, 2)))
        return verdict

    def __enter__(self) -> "Cadical":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: Any) -> None:
        if kind is not KeyboardInterrupt:  # which may come while a slice is running
            self._solver.delete()


def clausal_proof(clauses: Iterable[Clause], context: Context) -> Step | None:
    """The "clauses" and "lemmas" of a step that refutes these clauses, as `hcma.check.clauses` reads them.

    None if they are satisfiable, or if time, memory or disk runs out: a refutation then stands without it.
    """
    try:
        with tempfile.TemporaryFile() as trace, Cadical(context.seed) as cadical:
            # python-sat's own `with_proof` starts the trace before LRAT can be asked for.
            cadical._solver.configure({"lrat": 1, "binary": 0})
            stream = pysolvers.cadical195_tracepr(cadical._solver.solver.cadical, trace)
            try:
                given = list(clauses)
                cadical.add(given, context.deadline)
                while (verdict := cadical._slice(context.deadline)) is None:
                    if os.fstat(trace.fileno()).st_size > _MOST_TRACE_BYTES:
                        return None
            finally:
                if stream is not None:  # older versions write each line at once
                    pysolvers.flushpr(stream)
            return None if verdict else trimmed(given, trace, context)
    except (OutOfTime, OSError):
        return None
