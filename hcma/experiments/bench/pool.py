"""The worker processes of one machine. `worker.py` is the program that each of them runs."""

import os
import pickle
import select
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError

from hcma.experiments.bench.job import Environment, Job
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.setup import Setup
from hcma.runtime.children import Children
from hcma.runtime.errors import EngineError, HcmaError

Request = Job | Setup  # a run to make, or a set-up to try
Reply = Row | Environment | HcmaError

POLL_MILLISECONDS = 100

# A run has one core, and a process with threads cannot be forked safely.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool:
    """Lends a worker to each thread that asks, and starts one if none is idle."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()

    def ask(self, request: Request, is_cancelled: Callable[[], bool]) -> Row | Environment:
        """Wait for a worker's reply. Raises the worker's `HcmaError`, or `CancelledError`."""
        with self._lock:
            worker = self._idle.pop() if self._idle else _Worker()
        reply = self._reply_of(worker, request, is_cancelled)

        if reply is None:  # a worker's death is rarely the fault of its job, so the job gets a new worker
            reply = self._reply_of(_Worker(), request, is_cancelled)

        if isinstance(reply, HcmaError):
            raise reply
        if reply is not None:
            return reply
        if isinstance(request, Job):
            return request.lost("its worker process died twice")
        raise EngineError(f"a worker process died while it loaded the strategy {request.settings.strategy!r}")

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def _reply_of(
        self, worker: "_Worker", request: Request, is_cancelled: Callable[[], bool]
    ) -> Reply | None:
        """Return None if the worker dies. A worker that replies becomes idle, and any other is closed."""
        try:
            reply = worker.ask(request, is_cancelled)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            worker.close()
            return None
        except BaseException:
            worker.close()
            raise

        with self._lock:
            self._idle.append(worker)
        return reply


class _Worker:
    """A worker process. It is a new Python program, so the user's script or notebook is not run again.

    It and its runs form a process group of their own. Ctrl-C does not reach them, and they end when we do.
    """

    def __init__(self) -> None:
        self._children = Children()
        folder = str(self._children.folder())

        # The worker finds hcma, and the modules that an operator imports, where this process finds them.
        search_path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
        self._process = self._children.spawn(
            [sys.executable, "-P", "-m", "hcma.experiments.bench.worker", folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_THREAD, "TMPDIR": folder, "PYTHONPATH": search_path},
        )

    def ask(self, request: Request, is_cancelled: Callable[[], bool]) -> Reply:
        """Send a request, and wait for the reply."""
        requests = self._process.stdin
        replies = self._process.stdout
        assert requests and replies

        pickle.dump(request, requests)
        requests.flush()

        poller = select.poll()
        poller.register(replies, select.POLLIN)
        while not poller.poll(POLL_MILLISECONDS):
            if is_cancelled():
                raise CancelledError

        reply: Reply = pickle.load(replies)
        return reply

    def close(self) -> None:
        self._children.close()
