"""The clock of all deadlines and turns. It stands still while kernels are being compiled or loaded.

So a time limit is spent on searching alone, and an engine does not lose its turn to the compiler.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple


class _State(NamedTuple):
    """The state is replaced as a whole, so that `now` needs no lock."""

    seconds_skipped: float
    stopped_at: float | None  # The reading of the clock while it stands still, and otherwise None.


_state = _State(seconds_skipped=0.0, stopped_at=None)
_read_clock: Callable[[], float] = time.monotonic

_lock = threading.RLock()
_open_pauses = 0  # The number of `off_the_clock` blocks that are running, in all threads.

_flag_file: Path | None = None


def now() -> float:
    """The time in seconds since some fixed moment, less the time for which the clock stood still."""
    moment = _read_clock()
    seconds_skipped, stopped_at = _state
    if stopped_at is not None:
        return stopped_at
    return moment - seconds_skipped


def use_clock(read_clock: Callable[[], float]) -> None:
    """Make later searches in this process keep time by `read_clock`, such as a clock of CPU seconds."""
    global _read_clock
    _read_clock = read_clock


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop the clock, for all threads, until this block and all others like it have ended."""
    global _open_pauses, _state
    with _lock:
        _open_pauses += 1
        _state = _State(_state.seconds_skipped, stopped_at=now())
    try:
        if _flag_file:
            with suppress(OSError):
                _flag_file.touch()
        yield
    finally:
        with _lock:
            _open_pauses -= 1
            if _open_pauses == 0:
                _state = _State(_read_clock() - now(), stopped_at=None)
                if _flag_file:
                    _flag_file.unlink(missing_ok=True)


def is_stopped() -> bool:
    """Whether some thread is inside an `off_the_clock` block."""
    return _open_pauses > 0


def flag_with(path: Path) -> None:
    """In a child process, keep a file at `path` while the clock stands still.

    The parent passes the same path to `sleep`, so that its clock stops together with the child's.
    """
    global _flag_file
    _flag_file = path


def sleep(seconds: float, flag_file: Path) -> None:
    """Wait for a child process. The wait is off the clock if the child's flag says that it is compiling."""
    if flag_file.exists():
        with off_the_clock():
            time.sleep(seconds)
    else:
        time.sleep(seconds)
