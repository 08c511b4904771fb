"""One call in a forked process, which is measured, and killed if it passes its limits.

The fork shares all that the worker has loaded. So a call pays for no import, and whatever it changes or
breaks is gone before the next call.
"""

import os
import pickle
import select
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

from hcma.experiments.bench.stopwatch import Stopwatch
from hcma.experiments.bench.usage import tree_usage
from hcma.runtime.errors import HcmaError, InputError, operator_fault

Outcome = dict[str, Any]  # some fields of a `Row`

SAMPLE_SECONDS = 0.05

# A call that only waits would never reach a limit on CPU time, and a pause might never end. So the wall clock
# always stops a call at this multiple of its limit, but not before the second figure.
WALL_CLOCK_FACTOR = 20
LEAST_WALL_CLOCK_SECONDS = 120

_MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


def measure(
    call: Callable[[], Outcome], seconds: float, memory_mb: float, stopwatch: Stopwatch | None = None
) -> Outcome:
    """Return the measured `seconds`, `cpu_seconds` and `peak_memory_mb`, updated by what `call` returns.

    If the call does not return, the fields `status` and `reason` say why.
    """
    stopwatch = stopwatch or Stopwatch()
    reader, writer = os.pipe()
    pid = os.fork()
    if pid == 0:
        os.close(reader)
        _call_and_exit(call, writer, stopwatch)
    os.close(writer)

    watcher = _Watcher(pid, stopwatch)
    with open(reader, "rb") as pipe:
        try:
            outcome = watcher.wait(pipe, seconds, memory_mb)
        finally:
            os.kill(pid, signal.SIGKILL)  # hcma/runtime/children.py makes its own children end with it
            wall_seconds = stopwatch.wall_seconds()
            _, wait_status, usage = os.wait4(pid, 0)

    # The system's own record of the largest process catches a peak that fell between two samples.
    peak_memory_mb = max(watcher.peak_memory_mb, usage.ru_maxrss / _MAXRSS_PER_MB)
    if peak_memory_mb > memory_mb:
        outcome = _out_of_memory(memory_mb)

    cpu_seconds = max(watcher.cpu_seconds, usage.ru_utime + usage.ru_stime)
    measured = {
        "seconds": wall_seconds,
        "cpu_seconds": stopwatch.without_pauses(cpu_seconds),
        "peak_memory_mb": round(peak_memory_mb, 1),
    }
    return measured | (outcome or {"status": "crashed", "reason": _describe_ending(wait_status)})


class _Watcher:
    """Samples the usage of the forked process while it waits for the outcome."""

    def __init__(self, pid: int, stopwatch: Stopwatch) -> None:
        self._pid = pid
        self._stopwatch = stopwatch
        self.peak_memory_mb = 0.0
        self.cpu_seconds = 0.0

    def wait(self, pipe: BinaryIO, seconds: float, memory_mb: float) -> Outcome | None:
        """Return the outcome, or the limit that was passed, or None if the process died."""
        last_moment = time.monotonic() + max(WALL_CLOCK_FACTOR * seconds, LEAST_WALL_CLOCK_SECONDS)

        while not select.select([pipe], [], [], SAMPLE_SECONDS)[0]:
            self._sample()
            if self.peak_memory_mb > memory_mb:
                return _out_of_memory(memory_mb)
            if not self._stopwatch.is_paused and self._time_used() > seconds:
                return {"status": "timeout", "reason": "killed after the time limit"}
            if time.monotonic() > last_moment:
                return {"status": "timeout", "reason": "killed, since it had stalled"}

        with suppress(EOFError, pickle.UnpicklingError):
            outcome: Outcome = pickle.load(pipe)
            return outcome
        return None

    def _sample(self) -> None:
        usage = tree_usage(self._pid)
        self.peak_memory_mb = max(self.peak_memory_mb, usage.memory_mb)
        self.cpu_seconds = max(self.cpu_seconds, usage.cpu_seconds)
        self._stopwatch.record_children(usage.children_cpu_seconds)

    def _time_used(self) -> float:
        if self._stopwatch.limits_cpu:
            return self._stopwatch.without_pauses(self.cpu_seconds)
        return self._stopwatch.wall_seconds()


def _call_and_exit(call: Callable[[], Outcome], writer: int, stopwatch: Stopwatch) -> NoReturn:
    """The whole life of the forked process. It must never return into the code of its parent."""
    try:
        cpu_before = stopwatch.total_cpu_seconds()
        outcome = _outcome_of(call)
        cpu_seconds = stopwatch.without_pauses(stopwatch.total_cpu_seconds() - cpu_before)
        with open(writer, "wb") as pipe:
            pickle.dump({"cpu_seconds": cpu_seconds, **outcome}, pipe)
    finally:
        os._exit(1)


def _outcome_of(call: Callable[[], Outcome]) -> Outcome:
    try:
        return call()
    except MemoryError:
        return {"status": "out-of-memory", "reason": "an allocation failed"}
    except (Exception, SystemExit) as error:
        return _crash(error)


def _crash(error: BaseException) -> Outcome:
    """Describe an exception. Its traceback is kept unless hcma raised it on purpose."""
    fault = operator_fault(error)
    is_deliberate = isinstance(error, HcmaError) and fault is None
    return {
        "status": "crashed",
        "reason": str(error) if is_deliberate else fault or repr(error),
        "bad_input": fault is not None or isinstance(error, InputError),
        "notes": [] if is_deliberate else ["".join(traceback.format_exception(error))],
    }


def _out_of_memory(memory_mb: float) -> Outcome:
    return {"status": "out-of-memory", "reason": f"it passed the memory limit of {memory_mb:g} MB"}


def _describe_ending(wait_status: int) -> str:
    code = os.waitstatus_to_exitcode(wait_status)
    if code >= 0:
        return f"the process ended with status {code}"
    return f"{signal.strsignal(-code)} (signal {-code})"
