"""Engines that hold the interpreter and cannot be interrupted, in a child process where that matters."""

import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine
from hcma.runtime import compiling
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import EngineError
from hcma.runtime.shortage import Shortage, lack, sparing

_POLL_SECONDS = 0.01
_SHORT = 75  # the exit status of a child that lacked something
_IN_PROCESS_EDGES = 50_000  # past this, one step of CaDiCaL can outlast the deadline
_IN_COMPANY_SECONDS = 0.2  # a search that needs less is not worth a process
_FAVOURED = 0.4  # of a core


class _NoChild(Shortage):
    pass


def apart(engine: Engine, piece: Graph, context: Context) -> Answer:
    """Run `engine`, a module-level function: here if that holds nobody up, and else in a child."""
    if piece.m <= _IN_PROCESS_EDGES:
        if not context.in_company:
            return engine(piece, context)
        if not context.is_copy:
            with suppress(OutOfTime):
                return engine(piece, replace(context, deadline=_while_favoured(context.deadline)))
            context.deadline.check()
        try:
            return in_child(engine, piece, context)
        except _NoChild as error:
            context.note(f"two searches share one core {lack(error)}")
            return engine(piece, context)
    return in_child(engine, piece, context)


def _while_favoured(deadline: Deadline) -> Deadline:
    """A search that runs most of the time is the likeliest to answer, and must not begin again in a child."""
    began, spent = compiling.now(), deadline.clock.seconds()

    def is_minor() -> bool:
        seconds = deadline.clock.seconds() - spent
        return _IN_COMPANY_SECONDS <= seconds < _FAVOURED * (compiling.now() - began)

    return deadline.unless(is_minor)


def in_child(engine: Engine, piece: Graph, context: Context) -> Answer:
    bare = Graph(piece.n, piece.edges, piece.forced, range(piece.n))
    task = engine, bare, replace(context.settings, jobs=1), context.seed, context.certify
    try:
        folder = Path(tempfile.mkdtemp(dir=context.children.folder()))
        (folder / "task").write_bytes(pickle.dumps(task, protocol=5))
        with (folder / "log").open("wb") as log:
            # Not multiprocessing, which would import the user's main script again.
            process = context.children.spawn(
                [sys.executable, "-P", "-m", __name__, str(folder)],
                stdout=log,
                stderr=subprocess.STDOUT,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )
    except OSError as error:
        raise _NoChild(f"a process or a file: {error}") from error
    try:
        while process.poll() is None:
            context.deadline.check()
            compiling.sleep(_POLL_SECONDS, folder / "compiling")
    finally:
        process.kill()
        process.wait()
    if process.returncode:
        last_words = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
        ending = f"a search process ended with status {process.returncode} {last_words}".strip()
        if process.returncode in (_SHORT, -signal.SIGKILL) or "bad_alloc" in last_words:
            raise Shortage(f"memory or disk: {ending}")
        raise EngineError(ending)
    outcome: tuple[Answer, list[str]] = pickle.loads((folder / "answer").read_bytes())
    answer, notes = outcome
    for text in notes:
        context.note(text)
    return answer


def _serve(folder: Path) -> None:
    engine, piece, settings, seed, certify = pickle.loads((folder / "task").read_bytes())
    compiling.flag_with(folder / "compiling")
    with Children() as children:
        context = Context(settings, Deadline(math.inf), seed, children, certify=certify)
        answer = engine(piece, context)
    (folder / "answer").write_bytes(pickle.dumps((answer, context.tally.notes)))


if __name__ == "__main__":
    with sparing():
        _serve(Path(sys.argv[1]))
        sys.exit()
    sys.exit(_SHORT)
