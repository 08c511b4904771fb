"""Waits for compiled code in such a way that deadlines, turns and Ctrl-C still work.

Compiled code cannot be interrupted from Python. So it runs in a thread of its own, while the caller's thread
watches the deadline.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from hcma.runtime import shortage, uncompiled
from hcma.runtime.arrays import Array
from hcma.runtime.deadline import PAUSE, RUN, STOP, Deadline, OutOfTime
from hcma.runtime.kernels import Kernel, arrays_in, prepare

T = TypeVar("T")

POLL_SECONDS = 0.02

# On a graph with more edges than this, even a linear-time call takes long enough to need watching.
_LONG_CALL_EDGES = 500_000


def stoppable(function: Callable[..., T], deadline: Deadline, *arguments: Any) -> T:
    """Call the kernel `function(*arguments, stop)`, which must call `stopped(stop)` often.

    The kernel is paused between the search's turns. At the deadline it is stopped, and `OutOfTime` is raised.
    """
    stop = np.full(1, RUN, np.int8)

    if isinstance(function, Kernel) and function.runs_plainly(arguments):
        saved = [(array, array.copy()) for array in arrays_in(arguments) if array.flags.writeable]
        deadline.check()
        plain_call: Future[T] = _start_call(lambda: function.call_plainly(*arguments, stop))
        with suppress(OutOfTime):
            return _await_kernel(plain_call, stop, deadline.unless(lambda: uncompiled.seconds_left() <= 0))
        deadline.check()

        # Plain Python has used up its allowance. Undo its work, so that the compiled kernel starts afresh.
        wait([plain_call])
        for array, content in saved:
            array[...] = content
        stop[0] = RUN

    prepare(function, *arguments, stop)
    deadline.check()
    return _await_kernel(_start_call(lambda: function(*arguments, stop)), stop, deadline)


def _await_kernel(call: Future[T], stop: Array, deadline: Deadline) -> T:
    """Wait for a kernel's result, and pass the deadline's orders on to it through `stop`."""

    def set_paused(paused: bool) -> None:
        stop[0] = PAUSE if paused else RUN

    try:
        with deadline.clock.pausing(set_paused):
            while not wait([call], min(POLL_SECONDS, deadline.clock.turn_left())).done:
                deadline.check()
        return call.result()
    finally:
        stop[0] = STOP


def call_in_thread(call: Callable[[], T], deadline: Deadline) -> T:
    """Wait for a call that has no stopping point, but releases the interpreter lock.

    Such a call cannot pause, so the search's turn lasts until it ends. At the deadline it is left to end by
    itself, and `OutOfTime` is raised.
    """
    deadline.check()
    running_call = _start_call(call)
    while not wait([running_call], POLL_SECONDS).done:
        if deadline.expired():
            raise OutOfTime
    return running_call.result()


def call_in_thread_if_large(call: Callable[[], T], edges: int, deadline: Deadline) -> T:
    """Make a call that takes time linear in `edges` and has no stopping point. Watch it if it is long."""
    if edges > _LONG_CALL_EDGES:
        return call_in_thread(call, deadline)
    return call()


def _start_call(call: Callable[[], T]) -> Future[T]:
    """Start the call in a thread that does not keep the process from exiting."""
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    shortage.start_thread(threading.Thread(target=work, name="hcma-kernel", daemon=True))
    return outcome
