"""How a command ends: one message and one exit status, whatever went wrong."""

import io
import os
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import typer

from hcma.cli.terminal import say
from hcma.runtime.errors import HcmaError, InputError, InvalidCycleError

STATUSES = {"hamiltonian": 0, "non-hamiltonian": 1, "unknown": 3}
INVALID_TOUR = 1
BAD_INPUT = 2
FAILED = 4
INTERRUPTED = 130
CLOSED_PIPE = 141  # what a shell reports for a program that SIGPIPE ended


def exit_status(command: Callable[[], object], checks_tours: bool = True) -> int:
    """Status 1 is a verdict: a command's own `typer.Exit(1)`, or an invalid tour if it `checks_tours`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    with _interruptions() as received:
        try:
            return _finish(command, received)
        except BaseException as error:
            # Compiled code turns an interruption into errors of other kinds.
            status, message = _explain(KeyboardInterrupt() if received else error, checks_tours)
            if message:
                with suppress(OSError):
                    for line in message.split("\n"):
                        say(line)
            _abandon_stuck_output()
            return status


def _finish(command: Callable[[], object], received: list[int]) -> int:
    status = 0
    try:
        command()
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else 0 if end.code is None else FAILED
        if status == 1 and not isinstance(end.__context__, typer.Exit):
            raise _fault_behind(end) from None
    if received or status == INTERRUPTED:
        raise KeyboardInterrupt
    if sys.stdout is not None:
        sys.stdout.flush()
    return status


def _fault_behind(end: BaseException) -> BaseException:
    """typer and rich end with status 1 after a closed pipe or an `EOFError`, and any library may do so."""
    while isinstance(end, SystemExit | typer.Abort) and end.__context__:
        end = end.__context__
    return end


def _explain(error: BaseException, checks_tours: bool) -> tuple[int, str]:
    match error:
        case KeyboardInterrupt():
            return INTERRUPTED, "hcma: interrupted"
        case BrokenPipeError():
            return CLOSED_PIPE, ""
        case InvalidCycleError() if checks_tours:
            return INVALID_TOUR, f"hcma: invalid: {error}"
        case HcmaError():
            return BAD_INPUT if isinstance(error, InputError) else FAILED, f"hcma: error: {error}"
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            return BAD_INPUT, f"hcma: error: {place}{(error.strerror or str(error)).lower()}"
        case MemoryError():
            return FAILED, "hcma: error: out of memory"
    return FAILED, "".join(traceback.format_exception(error)) + "hcma: this is a bug in hcma"


@contextmanager
def _interruptions() -> Iterator[list[int]]:
    """Make signals unwind the stack as Ctrl-C does. Gives the list of those received."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        if not isinstance(sys.exception(), KeyboardInterrupt):  # a second signal must not cut cleanup short
            raise KeyboardInterrupt

    def unraisable(event: Any) -> None:
        # Python drops an exception raised in a finaliser or in a callback from LLVM, so raise it again.
        if isinstance(event.exc_value, KeyboardInterrupt):
            before.setdefault(signal.SIGALRM, signal.signal(signal.SIGALRM, interrupt))
            signal.setitimer(signal.ITIMER_REAL, 0.01)
        else:
            hook(event)

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, interrupt) for number in numbers}
    hook, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield received
    finally:
        sys.unraisablehook = hook
        if signal.SIGALRM in before:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in before.items():
            signal.signal(number, handler)


def _abandon_stuck_output() -> None:
    """Python flushes at exit, and would report a second time what could not be written."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
