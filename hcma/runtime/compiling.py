"""Tells the running search that numba is compiling, without importing numba."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def now() -> float:
    """The clock of all deadlines."""
    return time.monotonic()


@contextmanager
def announced(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce() -> None:
    if listener := _listener.get():
        listener("compiling kernels for their first use; later runs load them from a cache")
