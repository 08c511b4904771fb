"""Tells the user that kernels are being compiled, so that the wait is never a mystery."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hcma.runtime import cache, clock

_listeners: list[Callable[[str], None]] = []
_compiled_kernels: list[str] = []
_last_announced_at: float | None = None


@contextmanager
def announced(listener: Callable[[str], None]) -> Iterator[None]:
    """Within this block, pass every note about compiling to `listener`.

    The listener hears of compiling in any thread, since that stops the clock of all threads.
    """
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def status() -> str:
    """A line of progress while this process compiles, and otherwise the empty string."""
    # The clock has not moved since the last announcement exactly if that compilation is still under way.
    if clock.is_stopped() and clock.now() == _last_announced_at:
        return f"compiling kernel {len(_compiled_kernels)}, {_compiled_kernels[-1]}"
    return ""


def compiled() -> list[str]:
    """The names of the kernels that this process has had to compile."""
    return list(_compiled_kernels)


def announce(kernel: str) -> None:
    """Say that this kernel is about to be compiled."""
    global _last_announced_at
    _compiled_kernels.append(kernel)
    _last_announced_at = clock.now()

    if cache.writable_folder():
        tell("compiling kernels for their first use, outside the time limit; `hcma compile` does all at once")
    else:
        announce_unwritable_cache()


def announce_unwritable_cache() -> None:
    """Say that compiled kernels cannot be kept."""
    tell(f"compiling kernels, as every run will have to: {cache.why_unwritable()}")


def announce_changed_numba(error: Exception) -> None:
    """Say that numba's private functions have failed with this error, so that its own cache is used."""
    tell(f"this version of numba has changed ({type(error).__name__}), so kernels use its own, slower cache")


def tell(text: str) -> None:
    """Pass a note to all listeners."""
    for listener in list(_listeners):
        listener(text)
