"""A clock that stands still while kernels are compiled or loaded, and word of that for the user."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from hcma.runtime import cache

_lock = threading.RLock()
_pauses = 0  # open at once, in all threads
_clock: tuple[float, float | None] = (0.0, None)  # the seconds taken off, and the reading if it stands still
_listeners: list[Callable[[str], None]] = []
_flag: Path | None = None
_current = ""
_compiled: list[str] = []
_plain_seconds = 4.0  # what a process may still spend in kernels that it has put off compiling
_read_clock: Callable[[], float] = time.monotonic


def now() -> float:
    """The clock of all deadlines and turns."""
    moment = _read_clock()
    taken_off, standing = _clock
    return moment - taken_off if standing is None else standing


def use_clock(read_clock: Callable[[], float]) -> None:
    """Make later searches in this process keep time by `read_clock`, such as a clock of CPU seconds."""
    global _read_clock
    _read_clock = read_clock


@contextmanager
def off_the_clock() -> Iterator[None]:
    global _pauses, _clock, _current
    with _lock:
        _pauses += 1
        _clock = _clock[0], now()
    try:
        if _flag:
            with suppress(OSError):
                _flag.touch()
        yield
    finally:
        with _lock:
            _pauses -= 1
            if not _pauses:
                _clock, _current = (_read_clock() - now(), None), ""
                if _flag:
                    _flag.unlink(missing_ok=True)


def plain_seconds_left() -> float:
    return _plain_seconds


@contextmanager
def plainly() -> Iterator[None]:
    global _plain_seconds
    began = time.thread_time()
    try:
        with np.errstate(over="ignore"):  # hashes wrap around
            yield
    finally:
        _plain_seconds -= time.thread_time() - began


def insist() -> None:
    """From now on every kernel is compiled, as a benchmark or a warm-up needs."""
    global _plain_seconds
    _plain_seconds = 0


def flag_with(path: Path) -> None:
    """For a child process: keep a file at `path` while the clock stands still. The parent calls `sleep`."""
    global _flag
    _flag = path


def sleep(seconds: float, flag: Path) -> None:
    """Wait for a child, off the clock if its `flag` says that it is compiling."""
    if flag.exists():
        with off_the_clock():
            time.sleep(seconds)
    else:
        time.sleep(seconds)


def status() -> str:
    """A line of progress while this process compiles, and otherwise nothing."""
    return _current and f"compiling kernel {len(_compiled)}, {_current}"


def compiled() -> list[str]:
    """The kernels that this process has had to compile."""
    return list(_compiled)


@contextmanager
def announced(listener: Callable[[str], None]) -> Iterator[None]:
    """`listener` hears of compiling in any thread, since that stops the clock of all."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce(kernel: str) -> None:
    global _current
    _current = kernel
    _compiled.append(kernel)
    if cache.writable_folder():
        _tell(
            "compiling kernels for their first use, outside the time limit; `hcma compile` does all at once"
        )
    else:
        announce_uncached()


def announce_uncached() -> None:
    _tell(f"compiling kernels, as every run will have to: {cache.why_unwritable()}")


def announce_public(error: Exception) -> None:
    _tell(f"this version of numba has changed ({type(error).__name__}), so kernels use its own, slower cache")


def _tell(text: str) -> None:
    for listener in list(_listeners):
        listener(text)
