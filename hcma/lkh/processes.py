"""Running several commands at once, and taking their outcomes in order."""

import os
import select
import selectors
import subprocess
from collections import deque
from collections.abc import Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hcma.core.protocol import Context

POLL_SECONDS = 0.02
KEPT_BYTES = 2**20


@dataclass
class Process:
    child: "subprocess.Popen[bytes]"
    output: bytes = b""  # the end of what it printed
    is_over: bool = False  # a return code does not tell: pausing a child that has ended sets it too


def run_in_order(
    commands: Iterable[list[str]], folder: Path, context: Context
) -> Generator[Process, None, None]:
    """Yields each finished process. Closing the generator kills those that still run.

    The wait is on the children's pipes, which close as they exit, so a short call loses no time to polling.
    """
    waiting = iter(commands)
    started: deque[Process] = deque()
    with selectors.DefaultSelector() as pipes:
        try:
            while True:
                context.deadline.check()
                if started and started[0].is_over:
                    yield started.popleft()
                elif len(pipes.get_map()) < context.settings.jobs and (command := next(waiting, None)):
                    child = context.children.spawn(
                        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
                    )
                    assert child.stdout is not None
                    started.append(Process(child))
                    pipes.register(child.stdout, selectors.EVENT_READ, started[-1])
                elif started:
                    _listen(pipes)
                else:
                    return
        finally:
            for process in started:
                with process.child:  # closes its pipe and reaps it
                    process.child.kill()


def _listen(pipes: selectors.BaseSelector) -> None:
    for key, _ in pipes.select(POLL_SECONDS):
        process: Process = key.data
        if data := os.read(key.fd, 2**16):
            process.output = (process.output + data)[-KEPT_BYTES:]
            continue
        _await_exit(process.child)
        with suppress(subprocess.TimeoutExpired):  # it may have closed its output and gone on
            process.child.wait(POLL_SECONDS)
            with process.child:
                pipes.unregister(key.fileobj)
            process.is_over = True


def _await_exit(child: "subprocess.Popen[bytes]") -> None:
    """Only Linux can tell of it at once. `Popen.wait` with a timeout would sleep for a millisecond."""
    with suppress(AttributeError, OSError):
        descriptor = os.pidfd_open(child.pid)
        try:
            waiting = select.poll()
            waiting.register(descriptor)
            waiting.poll(1000 * POLL_SECONDS)
        finally:
            os.close(descriptor)
