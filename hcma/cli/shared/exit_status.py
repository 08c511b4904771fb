"""How a command ends: with one message and one exit status, whatever went wrong.

Scripts read status 1 as a verdict: there is no cycle, or the tour is not valid. Python and many libraries
also exit with 1 after a failure, so every such failure is given another status here.
"""

import io
import os
import signal
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import typer

from hcma.cli.terminal import say
from hcma.runtime.errors import HcmaError, InputError, InvalidCycleError, operator_fault

EXIT_STATUS_OF_ANSWER = {"hamiltonian": 0, "non-hamiltonian": 1, "unknown": 3}
INVALID_TOUR = 1
BAD_INPUT = 2
FAILED = 4
INTERRUPTED = 130
CLOSED_PIPE = 141  # what a shell reports for a program that SIGPIPE ended

_INTERRUPT_AGAIN_SECONDS = 0.01


def worst_status(answers: Iterable[str]) -> int:
    """Return the exit status for a file whose graphs had these answers."""
    return max((EXIT_STATUS_OF_ANSWER[answer] for answer in answers), default=0)


def exit_status(command: Callable[[], object], checks_tours: bool = True) -> int:
    """Run a command, print the message of any error, and return the status to exit with.

    `checks_tours` says that the command checks a tour which the user gave. An invalid tour is then a verdict,
    with status 1. In any other command the tour is hcma's own, so an invalid one is a failure.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding

    with _signals_as_interruptions() as signals_received:
        try:
            return _run(command, signals_received)
        except BaseException as error:
            # Compiled code turns an interruption into errors of other kinds.
            cause = KeyboardInterrupt() if signals_received else error
            status, message = _explain(cause, checks_tours)
            if message:
                with suppress(OSError):
                    for line in message.split("\n"):
                        say(line)
            _abandon_stuck_output()
            return status


def _run(command: Callable[[], object], signals_received: list[int]) -> int:
    """Return the status that the command chose, or raise the error that ended it."""
    status = 0
    try:
        command()
    except SystemExit as end:
        if isinstance(end.code, int):
            status = end.code
        elif end.code is not None:
            status = FAILED

        is_own_verdict = isinstance(end.__context__, typer.Exit)
        if status == 1 and not is_own_verdict:
            raise _error_behind(end) from None

    if signals_received or status == INTERRUPTED:
        raise KeyboardInterrupt
    if sys.stdout is not None:
        sys.stdout.flush()
    return status


def _error_behind(end: BaseException) -> BaseException:
    """Find the error that made a library exit. typer and rich do so after a closed pipe or an `EOFError`."""
    while isinstance(end, SystemExit | typer.Abort) and end.__context__:
        end = end.__context__
    return end


def _explain(error: BaseException, checks_tours: bool) -> tuple[int, str]:
    """Return the exit status and the message for an error."""
    fault = operator_fault(error)
    if fault is not None:
        return BAD_INPUT, f"hcma: error: {fault}"

    match error:
        case KeyboardInterrupt():
            return INTERRUPTED, "hcma: interrupted"
        case BrokenPipeError():
            return CLOSED_PIPE, ""
        case InvalidCycleError() if checks_tours:
            return INVALID_TOUR, f"hcma: invalid: {error}"
        case InputError():
            return BAD_INPUT, f"hcma: error: {error}"
        case HcmaError():
            return FAILED, f"hcma: error: {error}"
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            cause = error.strerror or str(error)
            return BAD_INPUT, f"hcma: error: {place}{cause.lower()}"
        case MemoryError():
            return FAILED, "hcma: error: out of memory"
    return FAILED, "".join(traceback.format_exception(error)) + "hcma: this is a bug in hcma"


@contextmanager
def _signals_as_interruptions() -> Iterator[list[int]]:
    """Make SIGTERM and SIGHUP unwind the stack as Ctrl-C does, and yield the list of signals received."""
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        is_cleaning_up = isinstance(sys.exception(), KeyboardInterrupt)
        if not is_cleaning_up:  # a second signal must not cut the cleaning short
            raise KeyboardInterrupt

    def interrupt_again(event: Any) -> None:
        # Python drops an exception that is raised in a finaliser or in a callback from LLVM.
        # If that was our interruption, a timer raises it again a moment later.
        if isinstance(event.exc_value, KeyboardInterrupt):
            old_handlers.setdefault(signal.SIGALRM, signal.signal(signal.SIGALRM, interrupt))
            signal.setitimer(signal.ITIMER_REAL, _INTERRUPT_AGAIN_SECONDS)
        else:
            old_hook(event)

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # under nohup it must stay ignored
        numbers.append(signal.SIGHUP)
    old_handlers = {number: signal.signal(number, interrupt) for number in numbers}
    old_hook = sys.unraisablehook
    sys.unraisablehook = interrupt_again

    try:
        yield received
    finally:
        sys.unraisablehook = old_hook
        if signal.SIGALRM in old_handlers:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in old_handlers.items():
            signal.signal(number, handler)


def _abandon_stuck_output() -> None:
    """Discard output that cannot be written. Python flushes at exit, and would report the error again."""
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream is None:
            continue
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
