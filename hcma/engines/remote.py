"""Runs an engine in a child process, where it would otherwise hold up this one.

CaDiCaL keeps Python's interpreter lock while it works. That is a problem in two cases. On a large piece, one
of its steps can outlast the time limit. And with several jobs, it keeps the other searches from using their
cores.

The parent and the child talk through files in a temporary folder: the parent writes `task`, and the child
writes `answer`. What the child prints goes to `log`. The child runs this module as its main program.
"""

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
from hcma.runtime import clock
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import EngineError
from hcma.runtime.shortage import Shortage, describe_shortage, ignoring_shortage

_POLL_SECONDS = 0.01
_SHORTAGE_STATUS = 75  # the exit status of a child that lacked memory or disk space
_IN_PROCESS_EDGES = 50_000  # a larger piece always goes to a child
_IN_COMPANY_SECONDS = 0.2  # beside other jobs, a search that needs less than this is not worth a process
_FAVOURED_SHARE = 0.4  # a search that gets this share of a core stays in this process


class _NoChild(Shortage):
    """A child process could not be started."""


def apart(engine: Engine, piece: Graph, context: Context) -> Answer:
    """Run `engine` here if that holds nobody up, and otherwise in a child. It must be picklable."""
    if piece.m > _IN_PROCESS_EDGES:
        return in_child(engine, piece, context)
    if not context.shares_process:
        return engine(piece, context)

    if not context.is_copy:
        with suppress(OutOfTime):
            return engine(piece, replace(context, deadline=_while_favoured(context.deadline)))
        context.deadline.check()
    try:
        return in_child(engine, piece, context)
    except _NoChild as error:
        context.note(f"two searches share one core {describe_shortage(error)}")
        return engine(piece, context)


def _while_favoured(deadline: Deadline) -> Deadline:
    """Return a deadline that also passes once the search has run for a while, with a small share of the time.

    A search with a large share is the likeliest to answer, so it should not lose its work by moving to a
    child.
    """
    wall_at_start = clock.now()
    own_at_start = deadline.clock.seconds()

    def has_small_share() -> bool:
        own_seconds = deadline.clock.seconds() - own_at_start
        wall_seconds = clock.now() - wall_at_start
        return _IN_COMPANY_SECONDS <= own_seconds < _FAVOURED_SHARE * wall_seconds

    return deadline.unless(has_small_share)


def in_child(engine: Engine, piece: Graph, context: Context) -> Answer:
    """Run `engine` in a child process, which is killed at the deadline."""
    process, folder = _start_child(engine, piece, context)
    try:
        while process.poll() is None:
            context.deadline.check()
            clock.sleep(_POLL_SECONDS, folder / "compiling")
    finally:
        process.kill()
        process.wait()
    if process.returncode:
        raise _failure(process.returncode, folder)

    outcome: tuple[Answer, list[str]] = pickle.loads((folder / "answer").read_bytes())
    answer, notes = outcome
    for text in notes:
        context.note(text)
    return answer


def _start_child(engine: Engine, piece: Graph, context: Context) -> tuple["subprocess.Popen[bytes]", Path]:
    """Write the task, and start a child on it. Return the child and their folder."""
    unlabelled = Graph(piece.n, piece.edges, piece.forced, range(piece.n))
    task = engine, unlabelled, replace(context.settings, jobs=1), context.seed, context.certify
    try:
        folder = Path(tempfile.mkdtemp(dir=context.children.folder()))
        (folder / "task").write_bytes(pickle.dumps(task, protocol=5))
        with (folder / "log").open("wb") as log:
            # The module `multiprocessing` would import the user's main script again.
            process = context.children.spawn(
                [sys.executable, "-P", "-m", __name__, str(folder)],
                stdout=log,
                stderr=subprocess.STDOUT,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )
    except OSError as error:
        raise _NoChild(f"a process or a file: {error}") from error
    return process, folder


def _failure(status: int, folder: Path) -> Exception:
    """Return the error for a child that ended badly. SIGKILL is taken to mean a lack of memory."""
    log = (folder / "log").read_text(errors="replace")
    last_line = log.strip().rpartition("\n")[2]
    message = f"a search process ended with status {status} {last_line}".strip()
    if status in (_SHORTAGE_STATUS, -signal.SIGKILL) or "bad_alloc" in last_line:
        return Shortage(f"memory or disk: {message}")
    return EngineError(message)


def _serve(folder: Path) -> None:
    """In the child: run the task, with no deadline, and write the answer."""
    engine, piece, settings, seed, certify = pickle.loads((folder / "task").read_bytes())
    clock.flag_with(folder / "compiling")
    with Children() as children:
        context = Context(settings, Deadline(math.inf), seed, children, certify=certify)
        answer = engine(piece, context)
    (folder / "answer").write_bytes(pickle.dumps((answer, context.tally.notes)))


if __name__ == "__main__":
    with ignoring_shortage():
        _serve(Path(sys.argv[1]))
        sys.exit()
    sys.exit(_SHORTAGE_STATUS)  # `ignoring_shortage` ends its block early when something is lacking
