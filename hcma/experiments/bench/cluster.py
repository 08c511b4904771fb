"""Jobs on a Dask cluster. Each thread of a Dask worker drives one of our workers, as a local thread does."""

import logging
import pickle
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any

from hcma.experiments.bench.job import Environment, Job
from hcma.experiments.bench.pool import Pool, Request
from hcma.experiments.bench.row import Row
from hcma.runtime.errors import EngineError, HcmaError, InputError

try:
    import distributed
except ImportError:
    raise InputError("--scheduler needs Dask: install hcma with its extra, 'hcma[cluster]'") from None

CONNECT_SECONDS = 10
IDLE_SECONDS = 30  # a Dask worker that has had no job for so long ends our worker processes
JOBS_PER_THREAD = 2  # one to run and one in the queue, so that no thread waits for the client

# These two live on a Dask worker, and last from one task to the next.
_pool = Pool()
_idle_timers: list[threading.Timer] = []


class ClusterRunner:
    """A `Runner` that makes each request a Dask task."""

    def __init__(self, address: str, note: Callable[[str], None]) -> None:
        self._address = address
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we report a failure, once
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._tasks: set[Any] = set()  # Dask cancels a task whose future is dropped
        if not self._client.nthreads():
            note("the scheduler has no workers yet; waiting for them")

    def submit(self, request: Request) -> Future[Any]:
        outcome: Future[Any] = Future()
        try:
            # The request goes as bytes, or Dask would search its dataclasses for Dask's own objects.
            task = self._client.submit(_ask, pickle.dumps(request), key=f"hcma-{uuid.uuid4().hex}")
        except Exception as error:
            raise self._failure(error) from None
        self._tasks.add(task)
        task.add_done_callback(partial(self._settle, request, outcome))
        return outcome

    def capacity(self) -> int:
        if self._client.status == "running":
            with suppress(OSError, CancelledError):
                threads: int = sum(self._client.nthreads().values())
                return max(1, JOBS_PER_THREAD * threads)
        raise self._failure("the connection was lost")

    def close(self) -> None:
        self._client.close()

    def _settle(self, request: Request, outcome: Future[Any], task: Any) -> None:
        """Pass the end of a Dask task on to `outcome`, in hcma's terms."""
        try:
            outcome.set_result(task.result())
        except HcmaError as error:
            outcome.set_exception(error)
        except CancelledError:
            outcome.set_exception(self._failure("the connection was lost"))
        except BaseException as error:
            if isinstance(error, distributed.KilledWorker) and isinstance(request, Job):
                outcome.set_result(request.lost("every Dask worker that took it died"))
            else:
                outcome.set_exception(self._failure(repr(error)))
        self._tasks.discard(task)

    def _failure(self, cause: object) -> EngineError:
        return EngineError(f"the cluster at {self._address} failed: {cause}; the same command resumes")


def _ask(request: bytes) -> Row | Environment:
    """The task that runs on a Dask worker."""
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_cancelled() -> bool:
        # Dask cannot stop a thread, but it marks the tasks of a client that has gone.
        return task.state == "cancelled" or worker.status.name in ("closing", "closed", "failed")

    try:
        return _pool.ask(pickle.loads(request), is_cancelled)
    finally:
        _restart_idle_timer()


def _restart_idle_timer() -> None:
    timer = threading.Timer(IDLE_SECONDS, _pool.close_idle)
    timer.daemon = True
    timer.start()
    with suppress(IndexError):
        _idle_timers.pop().cancel()
    _idle_timers.append(timer)
