"""What happens when the machine runs short of threads, processes, memory or files.

A shortage ends only the engine that meets it. The other engines go on searching.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from hcma.runtime import memory
from hcma.runtime.errors import EngineError

# The parameter of glibc's `mallopt` that limits the number of arenas, which are its pools of memory.
_M_ARENA_MAX = -8


class Shortage(EngineError):
    """The machine could not provide something. The argument names it, as in `Shortage("a thread")`."""

    def __str__(self) -> str:
        return f"for lack of {self.args[0]}"


def describe_shortage(error: object) -> str:
    """Words such as "for lack of a thread", or the empty string if `error` does not come from a shortage."""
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
def ignoring_shortage() -> Iterator[None]:
    """Give up this block if it meets a shortage. This is for work that the search can do without."""
    try:
        yield
    except Exception as error:
        if not describe_shortage(error):
            raise


def start_thread(thread: threading.Thread) -> None:
    """Start a thread, or raise `Shortage`."""
    _share_one_arena()
    try:
        thread.start()
    except RuntimeError as error:
        raise Shortage("a thread") from error


@cache
def _share_one_arena() -> None:
    """Under `ulimit -v`, make all threads allocate from one arena. glibc would map 64 MB for each thread."""
    if memory.mapping_limits():
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
