"""The folder and the processes of one `hcma.LKH` in one process, which several threads may use at once."""

import itertools
import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

from hcma.core.protocol import Context
from hcma.core.settings import Settings
from hcma.lkh.folder import work_folder
from hcma.lkh.locate import Lkh
from hcma.lkh.processes import POLL_SECONDS, Launcher
from hcma.lkh.tsp.encoding import Encoding
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import InputError

CLOSED = "this LKH has been closed"

_PATIENCE_SECONDS = 2.0  # So long does `close` wait for running calls to notice.


class Workspace:
    """Problem files are shared, and each running call has a name of its own for its other files."""

    def __init__(self, lkh: Lkh, settings: Settings) -> None:
        self.pid = os.getpid()
        self.closed = False
        self._running: set[str] = set()  # the names of the calls
        self._changed = threading.Condition()
        self._written: set[str] = set()
        self._writing = threading.Lock()

        with ExitStack() as stack:
            children = stack.enter_context(Children())
            self.context = Context(settings, Deadline(math.inf), 0, children)
            self.folder = stack.enter_context(work_folder(self.context))
            self.launcher = stack.enter_context(closing(Launcher(lkh, self.folder, children)))
            self._resources = stack.pop_all()

    @contextmanager
    def call_name(self) -> Iterator[str]:
        """A name that no other running call has. The folder stays for as long as the block runs."""
        with self._changed:
            if self.closed:
                raise InputError(CLOSED)
            names = itertools.chain(["call"], (f"call-{number}" for number in itertools.count(2)))
            name = next(name for name in names if name not in self._running)
            self._running.add(name)
        try:
            yield name
        finally:
            with self._changed:
                self._running.remove(name)
                self._release_if_unused()
                self._changed.notify_all()

    def problem_file(self, encoding: Encoding, deadline: Deadline) -> str:
        """The name of the file for an encoding, which is written if it is new."""
        full_matrix = self.launcher.lkh.kind == "wheel"
        write = partial(encoding.write, deadline=deadline, full_matrix=full_matrix)
        return self._written_once(f"{encoding.stem}.tsp", write, deadline)

    def nearest_file(self, encoding: Encoding, count: int, deadline: Deadline) -> str:
        """The name of a file with so many nearest nodes as candidates, which is written if it is new."""
        write = partial(encoding.write_nearest, count=count, deadline=deadline)
        return self._written_once(f"nearest-{count}.cand", write, deadline)

    def close(self) -> None:
        """Stop the running calls, and remove the files. A forked process leaves its parent's alone."""
        if os.getpid() != self.pid:
            return
        with self._changed:
            self.closed = True
            self._changed.wait_for(lambda: not self._running, _PATIENCE_SECONDS)
            self._release_if_unused()

    def _written_once(self, name: str, write: Callable[[Path], None], deadline: Deadline) -> str:
        if name in self._written:
            return name

        while not self._writing.acquire(timeout=POLL_SECONDS):
            deadline.check()
        try:
            if name not in self._written:
                write(self.folder / name)
                self._written.add(name)
        finally:
            self._writing.release()
        return name

    def _release_if_unused(self) -> None:
        if self.closed and not self._running:
            self._resources.close()
