"""An engine in a child process, which can be paused and killed."""

import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from hcma.engines.protocol import Answer, Context, Engine
from hcma.errors import EngineError
from hcma.graph import Graph
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline

_POLL_SECONDS = 0.01


class Remote:
    """Runs from the start until it answers, or its `with` block ends. `engine` is a module-level function."""

    def __init__(self, engine: Engine, piece: Graph, context: Context) -> None:
        bare = Graph(piece.n, piece.edges, piece.forced, range(piece.n))
        try:
            self._folder = Path(tempfile.mkdtemp(dir=context.children.folder()))
            task = engine, bare, replace(context.settings, jobs=1), context.seed
            (self._folder / "task").write_bytes(pickle.dumps(task, protocol=5))
            with (self._folder / "log").open("wb") as log:
                # Not multiprocessing, which would import the user's main script again.
                self._process = context.children.spawn(
                    [sys.executable, "-P", "-m", __name__, str(self._folder)],
                    stdout=log,
                    stderr=subprocess.STDOUT,
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                )
        except OSError as error:
            raise EngineError(f"cannot start a search process: {error}") from error

    def done(self) -> bool:
        return self._process.poll() is not None

    def search(self, context: Context) -> Answer:
        """Wait for the answer. At the deadline, pause the child until this is called again."""
        self._process.send_signal(signal.SIGCONT)
        try:
            while not self.done():
                context.deadline.check()
                time.sleep(_POLL_SECONDS)
        finally:
            self._process.send_signal(signal.SIGSTOP)
        if self._process.returncode:
            last_words = (self._folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            raise EngineError(f"a search process ended with status {self._process.returncode} {last_words}")
        answer: Answer = pickle.loads((self._folder / "answer").read_bytes())
        return answer

    def __enter__(self) -> "Remote":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()


def _serve(folder: Path) -> None:
    engine, piece, settings, seed = pickle.loads((folder / "task").read_bytes())
    with Children() as children:
        answer = engine(piece, Context(settings, Deadline(math.inf), seed, children))
    (folder / "answer").write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
