"""Decides for how long hcma does without compiled kernels.

Compiling the kernels of a search takes tens of seconds, and most small graphs are solved in plain Python long
before that. So where kernels are missing, a search first tries without them. Three rules keep that from
becoming a trap.

1. A process may spend `ALLOWANCE_SECONDS` without kernels. After that it compiles what it needs.
2. The time that a process lost in this way is written to a file in the cache. Once earlier processes have
   lost `TOLERATED_LOSS_SECONDS` in all, every process compiles what it needs at once. So someone who keeps
   using hcma soon has the kernels.
3. Time without kernels does not count against a time limit; see `Deadline.after`. So no search ends undecided
   only because kernels were missing.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache as remembered
from typing import NamedTuple

from hcma.runtime import cache, clock, compiling
from hcma.runtime.version import __version__

ALLOWANCE_SECONDS = 5.0
TOLERATED_LOSS_SECONDS = 2.0

# Loading numba and the kernels takes about this long, so a process that spends less without them loses
# nothing. That is why small questions never lead to compiling, however many processes ask them.
LOADING_SECONDS = 0.5

# The allowance is counted in CPU time, so that a busy machine does not use it up. But a search may also wait
# for a solver in a child process, so each second on the clock counts for at least this much.
_LEAST_CPU_SHARE = 0.25

# A loss is written to the file in steps of at least this size.
_RECORDING_STEP_SECONDS = 0.1

# Each release has its own kernels, and so its own file of losses. Each line holds a number of seconds.
_LOSS_FILE = f"seconds-lost-{__version__}.txt"


class _Times(NamedTuple):
    """A moment, or a duration, on the clock and in CPU time."""

    clock: float
    cpu: float


class _State(NamedTuple):
    """The state is replaced as a whole, so that it can be read without a lock."""

    spent: _Times  # In the periods without kernels that have ended.
    period_began: _Times | None  # None unless such a period is under way.


_state = _State(_Times(0.0, 0.0), period_began=None)
_lock = threading.Lock()
_open_blocks = 0  # The number of `running` blocks, in all threads.
_recorded_loss = 0.0
_is_forbidden = False


def seconds_left() -> float:
    """What remains of this process's allowance. At zero or below, every kernel is compiled."""
    if _is_forbidden or _loss_of_earlier_processes() >= TOLERATED_LOSS_SECONDS:
        return 0.0
    return ALLOWANCE_SECONDS - _allowance_used()


def seconds_spent() -> float:
    """For how long on the clock this process has run without kernels."""
    return _spent().clock


def forbid() -> None:
    """From now on, compile every kernel that is called. A benchmark needs that, and so does a hard graph."""
    global _is_forbidden
    _is_forbidden = True


@contextmanager
def running() -> Iterator[None]:
    """Count this block as time without kernels. Such blocks may nest, and may overlap between threads."""
    global _open_blocks, _state
    with _lock:
        _open_blocks += 1
        if _open_blocks == 1:
            _state = _State(_state.spent, period_began=_Times(clock.now(), time.process_time()))
    try:
        yield
    finally:
        with _lock:
            _open_blocks -= 1
            if _open_blocks == 0:
                _state = _State(_spent(), period_began=None)
        _record_loss()


def _spent() -> _Times:
    spent, began = _state
    if began is None:
        return spent
    return _Times(spent.clock + clock.now() - began.clock, spent.cpu + time.process_time() - began.cpu)


def _allowance_used() -> float:
    spent = _spent()
    return max(spent.cpu, _LEAST_CPU_SHARE * spent.clock)


def _record_loss() -> None:
    """Add to the file of losses whatever this process has lost since it last did so."""
    global _recorded_loss
    with _lock:
        is_first_loss = _recorded_loss == 0
        new_loss = _allowance_used() - LOADING_SECONDS - _recorded_loss
        if new_loss < _RECORDING_STEP_SECONDS:
            return
        _recorded_loss += new_loss

    # Where the cache cannot be written, compiling would be of no use to later processes.
    folder = cache.writable_folder()
    if folder is None:
        return
    with suppress(OSError), open(folder / _LOSS_FILE, "a") as file:
        file.write(f"{new_loss:.2f}\n")
    if is_first_loss:
        compiling.tell("searching without compiled kernels, which is slower; `hcma compile` builds them all")


@remembered
def _loss_of_earlier_processes() -> float:
    loss = 0.0
    for folder in cache.folders():
        with suppress(OSError, ValueError):
            loss += sum(map(float, (folder / _LOSS_FILE).read_text().split()))
    return loss
