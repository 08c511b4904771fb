"""Running LKH on parameter files, several at once, and taking the outcomes in order.

A program is started for each call. The wheel is run by servers (`wheel.py`), which fork for each call.
Both report through a pipe, so the end of a short call is seen at once, with no polling.
"""

import os
import select
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Protocol, Self

from hcma.lkh.locate import Lkh
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import EngineError

POLL_SECONDS = 0.02  # The longest wait between looks at the deadline.
KEPT_BYTES = 2**20  # Only the end of a long output is kept.

_WHEEL_SCRIPT = Path(__file__).with_name("wheel.py")

# A process that another thread forks while LKH is being started would inherit the far ends of its pipes, and
# keep them open after LKH has ended. So a fork waits until the start is over.
_starting = threading.Lock()
os.register_at_fork(
    before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_starting.release
)


class Process(Protocol):
    """One call of LKH. `status` is None while it runs, and negative if a signal ended it."""

    status: int | None

    def fileno(self) -> int:
        """The pipe that becomes readable when there is news."""

    def listen(self) -> None:
        """Take the news from the pipe."""

    def output(self) -> bytes:
        """The end of what LKH printed."""

    def kill(self) -> None:
        """End a call that has not finished."""


class Launcher:
    """Starts calls of one LKH in one folder. It keeps the wheel's servers between calls."""

    def __init__(self, lkh: Lkh, folder: Path, children: Children) -> None:
        self.lkh = lkh
        self.folder = folder
        self._children = children
        self._idle_servers: list[subprocess.Popen[bytes]] = []

    def start(self, name: str) -> Process:
        """Start LKH on the parameter file `name.par`."""
        if self.lkh.kind == "executable":
            return _Program(self._spawn([str(self.lkh.path), f"{name}.par"]))

        try:
            server = self._idle_servers.pop()
        except IndexError:
            command = [sys.executable, "-I", "-S", str(_WHEEL_SCRIPT), str(self.lkh.path)]
            server = self._spawn(command, stdin=subprocess.PIPE)
        return _Fork(server, self.folder / name, self._children, self._idle_servers)

    def close(self) -> None:
        """End the servers."""
        while self._idle_servers:
            _end(self._idle_servers.pop())

    def _spawn(self, command: list[str], stdin: int = subprocess.DEVNULL) -> "subprocess.Popen[bytes]":
        pipes = {"stdin": stdin, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with _starting:
            return self._children.spawn(command, cwd=self.folder, bufsize=0, **pipes)


class ProcessQueue:
    """Processes in the order in which they were started. Leaving the `with` block kills those that remain."""

    def __init__(self) -> None:
        self._processes: deque[Process] = deque()

    def add(self, process: Process) -> None:
        self._processes.append(process)

    def running(self) -> list[Process]:
        return [process for process in self._processes if process.status is None]

    def take_finished(self) -> Process | None:
        """Remove and return the oldest process, if it has ended."""
        if self._processes and self._processes[0].status is not None:
            return self._processes.popleft()
        return None

    def wait(self, deadline: Deadline) -> None:
        """Wait until a process has news, but no longer than `POLL_SECONDS`."""
        running = {process.fileno(): process for process in self.running()}
        pipes = select.poll()
        for pipe in running:
            pipes.register(pipe, select.POLLIN)
        for pipe, _ in pipes.poll(1000 * min(POLL_SECONDS, deadline.remaining())):
            running[pipe].listen()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.running():
            process.kill()


class _Program:
    """A call of an LKH program. Its pipe carries its output, and closes as it exits."""

    def __init__(self, child: "subprocess.Popen[bytes]") -> None:
        # The child's return code cannot stand in for this: pausing a child that has ended sets that too,
        # before anyone has read its output.
        self.status: int | None = None
        self._child = child
        self._output = b""

    def fileno(self) -> int:
        assert self._child.stdout is not None
        return self._child.stdout.fileno()

    def listen(self) -> None:
        data = os.read(self.fileno(), 2**16)
        if data:
            self._output = (self._output + data)[-KEPT_BYTES:]
            return

        _await_exit(self._child)
        with suppress(subprocess.TimeoutExpired):  # It may have closed its output and gone on.
            self.status = self._child.wait(POLL_SECONDS)
            _end(self._child)

    def output(self) -> bytes:
        return self._output

    def kill(self) -> None:
        _end(self._child)


class _Fork:
    """A call that a server of the wheel has forked. The server's pipe carries its id, and then its status."""

    def __init__(
        self,
        server: "subprocess.Popen[bytes]",
        stem: Path,
        children: Children,
        idle_servers: "list[subprocess.Popen[bytes]]",
    ) -> None:
        self.status: int | None = None
        self._server = server
        self._log = stem.with_name(f"{stem.name}.log")
        self._children = children
        self._idle_servers = idle_servers

        self._log.unlink(missing_ok=True)
        assert server.stdin is not None
        with suppress(BrokenPipeError):  # If the server has died, its reply will say so.
            server.stdin.write(f"{stem.name}.par\n".encode())
        self._pid = self._reply()
        children.adopt(self._pid)

    def fileno(self) -> int:
        assert self._server.stdout is not None
        return self._server.stdout.fileno()

    def listen(self) -> None:
        self.status = self._reply()
        self._children.disown(self._pid)
        self._idle_servers.append(self._server)

    def output(self) -> bytes:
        with suppress(FileNotFoundError), open(self._log, "rb") as log:
            log.seek(max(0, self._log.stat().st_size - KEPT_BYTES))
            return log.read()
        return b""

    def kill(self) -> None:
        self._children.disown(self._pid, kill=True)
        self._server.send_signal(signal.SIGCONT)  # It may be paused, and must go on to reap the call.
        with suppress(EngineError):
            self._reply()
        _end(self._server)

    def _reply(self) -> int:
        assert self._server.stdout is not None
        line = self._server.stdout.readline()
        try:
            return int(line)
        except ValueError:
            rest = self._server.stdout.read() if line else b""
            words = (line + rest).decode(errors="replace").strip().splitlines() or ["it was killed"]
            raise EngineError(f"the process that runs the elkai wheel has ended: {words[-1]}") from None


def _end(child: "subprocess.Popen[bytes]") -> None:
    with child:  # This closes its pipes and reaps it.
        child.kill()


def _await_exit(child: "subprocess.Popen[bytes]") -> None:
    """Wait briefly for a child to exit, on Linux. `Popen.wait` with a timeout sleeps for a millisecond."""
    with suppress(AttributeError, OSError):
        descriptor = os.pidfd_open(child.pid)
        try:
            waiting = select.poll()
            waiting.register(descriptor)
            waiting.poll(1000 * POLL_SECONDS)
        finally:
            os.close(descriptor)
