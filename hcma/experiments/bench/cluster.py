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

from hcma.experiments.bench.job import Environment, Job, Method
from hcma.experiments.bench.pool import Pool
from hcma.experiments.bench.row import Row
from hcma.runtime.errors import EngineError, HcmaError, InputError

try:
    import distributed
except ImportError:
    raise InputError("--scheduler needs Dask: install hcma with its extra, 'hcma[cluster]'") from None

CONNECT_SECONDS = 10
IDLE_SECONDS = 30

_pool = Pool()  # on a Dask worker, it lasts from one task to the next
_last_idle: list[threading.Timer] = []


class ClusterRunner:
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

    def submit(self, request: Job | Method) -> Future[Any]:
        outcome: Future[Any] = Future()
        try:
            # As bytes, or Dask would search the dataclasses for its own objects.
            task = self._client.submit(_ask, pickle.dumps(request), key=f"hcma-{uuid.uuid4().hex}")
        except Exception as error:
            raise self._failure(error) from None
        self._tasks.add(task)
        task.add_done_callback(partial(self._settle, request, outcome))
        return outcome

    def room(self) -> int:
        if self._client.status == "running":
            with suppress(OSError, CancelledError):
                return max(1, 2 * int(sum(self._client.nthreads().values())))
        raise self._failure("the connection was lost")

    def close(self) -> None:
        self._client.close()

    def _settle(self, request: Job | Method, outcome: Future[Any], task: Any) -> None:
        try:
            outcome.set_result(task.result())
        except HcmaError as error:
            outcome.set_exception(error)
        except BaseException as error:
            if isinstance(error, distributed.KilledWorker) and isinstance(request, Job):
                outcome.set_result(request.lost("every Dask worker that took it died"))
            else:
                lost = isinstance(error, CancelledError)
                outcome.set_exception(self._failure("the connection was lost" if lost else repr(error)))
        self._tasks.discard(task)

    def _failure(self, cause: object) -> EngineError:
        return EngineError(f"the cluster at {self._address} failed: {cause}; the same command resumes")


def _ask(request: bytes) -> Row | Environment:
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def cancelled() -> bool:  # Dask cannot stop a thread, but it marks the tasks of a client that has gone
        return task.state == "cancelled" or worker.status.name in ("closing", "closed", "failed")

    try:
        return _pool.ask(pickle.loads(request), cancelled)
    finally:
        _close_when_idle()


def _close_when_idle() -> None:
    timer = threading.Timer(IDLE_SECONDS, _pool.close_idle)
    timer.daemon = True
    timer.start()
    with suppress(IndexError):
        _last_idle.pop().cancel()
    _last_idle.append(timer)
