"""Running short of threads, processes, memory or files. That ends one engine, and not the search."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from hcma.runtime import memory
from hcma.runtime.errors import EngineError

_M_ARENA_MAX = -8


class Shortage(EngineError):
    """The message names what was lacking."""

    def __str__(self) -> str:
        return f"for lack of {self.args[0]}"


def lack(error: object) -> str:
    """Words such as "for lack of a thread", or none if `error` is of another kind."""
    match error:
        case Shortage():
            return str(error)
        case MemoryError():
            return "for lack of memory"
        case OSError():
            return f"for lack of a process or a file: {error}"
        case ImportError() if "map segment" in str(error) or "allocate memory" in str(error):
            return "for lack of memory to load its library"
    return ""


@contextmanager
def sparing() -> Iterator[None]:
    """For work that the search can do without."""
    try:
        yield
    except Exception as error:
        if not lack(error):
            raise


def start(thread: threading.Thread) -> None:
    _share_one_arena()
    try:
        thread.start()
    except RuntimeError as error:
        raise Shortage("a thread") from error


@cache
def _share_one_arena() -> None:
    """glibc would map 64 MB for each thread's allocations, and `ulimit -v` counts them all."""
    if memory.mapping_limits():
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
