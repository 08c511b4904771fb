"""Child processes and temporary files that do not outlive the search, however it ends."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from hcma.runtime import memory

# The guard is a shell that leads the process group of all children. It waits on a pipe that only this process
# holds open. If this process is killed, the pipe closes, and the guard ends the children and removes the
# folder. `kill ... 0` signals the whole group, so the guard ignores TERM, and sends CONT to wake any child
# that was paused. The last KILL ends the guard itself, and any child that is left.
_GUARD = """trap '' HUP TERM; read _; kill -s TERM 0; kill -s CONT 0; rm -rf -- "$1"; kill -s KILL 0"""


class Children:
    """Owns one temporary folder and a group of processes. Nothing is made until it is asked for."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._folder: Path | None = None
        self._guard: subprocess.Popen[bytes] | None = None
        self._started: list[subprocess.Popen[bytes]] = []
        self._adopted: set[int] = set()

    def folder(self) -> Path:
        """The temporary folder. The first call makes it, and starts the guard."""
        with self._lock:
            if self._folder is None:
                self._folder = Path(tempfile.mkdtemp(prefix="hcma-")).absolute()
                self._guard = subprocess.Popen(
                    ["/bin/sh", "-c", _GUARD, "hcma-guard", str(self._folder)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    process_group=0,
                )
            return self._folder

    def spawn(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
        """Start a child, as `subprocess.Popen` would. Standard input is empty unless given."""
        with self._lock:
            self.folder()
            assert self._guard is not None
            options.setdefault("stdin", subprocess.DEVNULL)
            child = subprocess.Popen(command, process_group=self._guard.pid, **options)
            still_running = [other for other in self._started if other.returncode is None]
            self._started = [*still_running, child]
            return child

    def adopt(self, pid: int) -> None:
        """Treat a process that one of the children has forked as a child, until `disown`."""
        with self._lock:
            self._adopted = self._adopted | {pid}

    def disown(self, pid: int, kill: bool = False) -> None:
        """Forget an adopted process, and perhaps kill it."""
        with self._lock:
            self._adopted = self._adopted - {pid}
        if kill:
            self._signal_adopted(pid, signal.SIGKILL)

    def _signal_adopted(self, pid: int, number: int) -> None:
        """Send a signal to an adopted process, if it is still in the guard's process group.

        An adopted process is reaped by its own parent. So it may have ended without our knowing, and its id
        may now belong to an unrelated process.
        """
        guard = self._guard
        with suppress(ProcessLookupError, PermissionError):
            if guard is not None and os.getpgid(pid) == guard.pid:
                os.kill(pid, number)

    def pause(self, paused: bool) -> None:
        """Stop the children where they are, or let them go on."""
        number = signal.SIGSTOP if paused else signal.SIGCONT
        for child in self._started:
            child.send_signal(number)
        for pid in self._adopted:
            self._signal_adopted(pid, number)

    def pids(self) -> list[int]:
        """The process ids of the children that have not been seen to end."""
        return [*(child.pid for child in self._started if child.returncode is None), *self._adopted]

    def resident(self) -> int:
        """The bytes of memory that the children hold."""
        return sum(map(memory.resident, self.pids()))

    def __enter__(self) -> "Children":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Kill all children, and remove the folder."""
        with self._lock:
            if self._guard is not None:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._guard.pid, signal.SIGKILL)
                for child in [*self._started, self._guard]:
                    child.kill()
                    with suppress(OSError), child:  # Leaving the block closes the child's pipes and reaps it.
                        pass
            if self._folder is not None:
                shutil.rmtree(self._folder, ignore_errors=True)

            self._folder = None
            self._guard = None
            self._started = []
