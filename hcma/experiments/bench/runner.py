"""Where a campaign's jobs run: on this machine, or on a Dask cluster."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from hcma.experiments.bench.pool import Pool, Request
from hcma.runtime.errors import InputError


class Runner(Protocol):
    def submit(self, request: Request) -> Future[Any]:
        """Start a request. The future gives the `Row` of a job, or the `Environment` of a set-up."""

    def capacity(self) -> int:
        """How many requests should be under way at once."""

    def close(self) -> None:
        """Abandon the requests that are still under way."""


def open_runner(jobs: int, scheduler: str | None, note: Callable[[str], None]) -> Runner:
    """Return a runner for the Dask scheduler at this address, or else for `jobs` local runs at once."""
    if scheduler is None:
        return LocalRunner(jobs)
    if jobs > 1:
        raise InputError("--jobs is for local runs: on a cluster, each thread of a worker takes one run")

    from hcma.experiments.bench.cluster import ClusterRunner

    return ClusterRunner(scheduler, note)


class LocalRunner:
    """Has one thread for each run at once. The thread only waits for a worker process."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = Pool()
        self._threads = ThreadPoolExecutor(jobs, "hcma-bench")
        self._closed = threading.Event()

    def submit(self, request: Request) -> Future[Any]:
        return self._threads.submit(self._pool.ask, request, self._closed.is_set)

    def capacity(self) -> int:
        return self._jobs

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)
        self._pool.close_idle()
