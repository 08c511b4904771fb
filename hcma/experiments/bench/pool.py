"""The worker processes of one machine."""

import os
import pickle
import select
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress

from hcma.experiments.bench.job import Environment, Job, Method
from hcma.experiments.bench.row import Row
from hcma.runtime.children import Children
from hcma.runtime.errors import EngineError, HcmaError

POLL_SECONDS = 0.1
# A run has one core, and a process with threads cannot be forked safely.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool:
    """Lends a worker to each thread that asks, and starts one if none is idle."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()

    def ask(self, request: Job | Method, cancelled: Callable[[], bool]) -> Row | Environment:
        # A worker's death is rarely its job's fault, so the job gets a second chance on a new one.
        for reuse in (True, False):
            with self._lock:
                worker = self._idle.pop() if reuse and self._idle else _Worker()
            reply = None
            try:
                with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
                    reply = worker.ask(request, cancelled)
            finally:
                if reply is None:
                    worker.close()
            if reply is not None:
                with self._lock:
                    self._idle.append(worker)
                if isinstance(reply, HcmaError):
                    raise reply
                return reply
        if isinstance(request, Job):
            return request.lost("its worker process died twice")
        raise EngineError(f"a worker process died while it loaded the strategy {request.settings.strategy!r}")

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()


class _Worker:
    """It shares a guarded process group with its runs, so Ctrl-C passes them by and our death ends them."""

    def __init__(self) -> None:
        self._children = Children()
        folder = str(self._children.folder())
        self._process = self._children.spawn(
            [sys.executable, "-P", "-m", "hcma.experiments.bench.worker", folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_THREAD, "TMPDIR": folder},
        )

    def ask(self, request: Job | Method, cancelled: Callable[[], bool]) -> Row | Environment | HcmaError:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        pickle.dump(request, requests)
        requests.flush()
        waiting = select.poll()
        waiting.register(replies, select.POLLIN)
        while not waiting.poll(POLL_SECONDS * 1000):
            if cancelled():
                raise CancelledError
        reply: Row | Environment | HcmaError = pickle.load(replies)
        return reply

    def close(self) -> None:
        self._children.__exit__()
