"""One call in a forked process, measured, and killed if it passes its limits."""

import os
import pickle
import resource
import select
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from hcma.experiments.bench.usage import Usage, tree_usage
from hcma.runtime.errors import HcmaError

SAMPLE_SECONDS = 0.05
_MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


def measure(call: Callable[[], dict[str, Any]], seconds: float, memory_mb: float) -> dict[str, Any]:
    """What `call` returns, over measured `seconds`, `cpu_seconds` and `peak_memory_mb`.

    If it does not return, `status` and `reason` say why. The fork shares what this process has loaded,
    so a call pays for no import, and leaves nothing behind for the next one.
    """
    reader, writer = os.pipe()
    began = time.perf_counter()
    if (pid := os.fork()) == 0:
        os.close(reader)
        _answer(call, writer)
    os.close(writer)
    usage, peak, data = Usage(0, 0), 0.0, b""
    outcome: dict[str, Any] = {}
    with open(reader, "rb") as pipe:
        try:
            while not outcome and not select.select([pipe], [], [], SAMPLE_SECONDS)[0]:
                usage = tree_usage(pid)
                peak = max(peak, usage.memory_mb)
                if peak > memory_mb:
                    outcome = _out_of_memory(memory_mb)
                elif time.perf_counter() - began > seconds:
                    outcome = {"status": "timeout", "reason": "killed after the time limit"}
            if not outcome:
                data = pipe.read()
        finally:
            # Its own children go with it: see hcma/runtime/children.py.
            os.kill(pid, signal.SIGKILL)
            elapsed = time.perf_counter() - began
            _, ending, spent = os.wait4(pid, 0)
    with suppress(EOFError, pickle.UnpicklingError):
        outcome = pickle.loads(data)
    # The kernel's high-water mark catches what falls between two samples.
    peak = max(peak, spent.ru_maxrss / _MAXRSS_PER_MB)
    if peak > memory_mb:
        outcome = _out_of_memory(memory_mb)
    return {
        "seconds": elapsed,
        "cpu_seconds": max(usage.cpu_seconds, spent.ru_utime + spent.ru_stime),
        "peak_memory_mb": round(peak, 1),
        **(outcome or {"status": "crashed", "reason": _describe(ending)}),
    }


def _answer(call: Callable[[], dict[str, Any]], writer: int) -> NoReturn:
    try:
        began = _cpu_seconds()
        try:
            outcome = call()
        except MemoryError:
            outcome = {"status": "out-of-memory", "reason": "an allocation failed"}
        except HcmaError as error:
            outcome = {"status": "crashed", "reason": str(error)}
        except Exception as error:
            outcome = {"status": "crashed", "reason": repr(error), "notes": [traceback.format_exc()]}
        with open(writer, "wb") as pipe:
            pickle.dump({"cpu_seconds": _cpu_seconds() - began, **outcome}, pipe)
    finally:
        os._exit(1)


def _cpu_seconds() -> float:
    parts = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(part.ru_utime + part.ru_stime for part in parts)


def _out_of_memory(memory_mb: float) -> dict[str, Any]:
    return {"status": "out-of-memory", "reason": f"it passed the memory limit of {memory_mb:g} MB"}


def _describe(ending: int) -> str:
    code = os.waitstatus_to_exitcode(ending)
    return (
        f"the process ended with status {code}"
        if code >= 0
        else f"{signal.strsignal(-code)} (signal {-code})"
    )
