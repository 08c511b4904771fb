"""Where a campaign's jobs run: the protocol, and this machine."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from hcma.experiments.bench.job import Job, Method
from hcma.experiments.bench.pool import Pool


class Runner(Protocol):
    def submit(self, request: Job | Method) -> Future[Any]:
        """A job's `Row`, or a method's `Environment`."""

    def room(self) -> int:
        """How many requests to keep submitted."""

    def close(self) -> None:
        """Abandon what is still running."""


class LocalRunner:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = Pool()
        self._threads = ThreadPoolExecutor(jobs, "hcma-bench")
        self._closed = threading.Event()

    def submit(self, request: Job | Method) -> Future[Any]:
        return self._threads.submit(self._pool.ask, request, self._closed.is_set)

    def room(self) -> int:
        return self._jobs

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)
        self._pool.close_idle()
