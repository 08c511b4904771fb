"""Follows a search's events: prints its notes, keeps its history and, on a terminal, shows a status line."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.cells import set_cell_size

from hcma.cli.terminal import note, plain
from hcma.runtime import compiling
from hcma.runtime.events import Event, Generation, Note, Running, Stage, Standing

_REFRESH_SECONDS = 0.2


class Progress:
    """One thread draws for all graphs of a file, so a graph that is solved at once costs nothing."""

    def __init__(self) -> None:
        self.history: list[tuple[float, Generation]] = []
        self._name: str | None = None
        self._began = 0.0
        self._state = self._running = self._size = self._standing = ""
        self._notes: set[str] = set()
        self._drawn = False
        self._lock = threading.RLock()
        self._done = threading.Event()

    def __enter__(self) -> "Progress":
        if sys.stderr and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            threading.Thread(target=self._keep_drawing, name="hcma-progress", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()

    @contextmanager
    def watching(self, name: str) -> Iterator[None]:
        self._running, self._size, self._state, self._standing = "starting", "", "", ""
        self.history, self._began, self._name = [], time.monotonic(), name
        try:
            yield
        finally:
            with self._lock:
                self._name = None
                self._erase()

    def tell(self, event: Event) -> None:
        match event:
            case Stage():
                self._running, self._state = event.engine, ""
                self._size = f" on {event.vertices:,} vertices, {event.edges:,} edges"
            case Running():
                self._running = " + ".join(event.engines)
            case Standing():
                gap = abs(event.best - event.bound)
                self._standing = f"{event.unit}: best {event.best:,}, bound {event.bound:,}, gap {gap:,}"
            case Generation():
                self.history.append((time.monotonic() - self._began, event))
                self._state = (
                    f": generation {event.generation}, best cost {event.best_cost:,}, "
                    f"{event.active_edges:,} active edges, {event.conflicting_edges:,} conflicting"
                )
            case Note() if event.text not in self._notes:
                self._notes.add(event.text)
                with self._lock:
                    self._erase()
                    note(event.text)

    def _keep_drawing(self) -> None:
        with suppress(OSError, ValueError):  # the terminal has gone
            while not self._done.wait(_REFRESH_SECONDS):
                with self._lock:
                    seconds = time.monotonic() - self._began
                    if self._name is not None and seconds >= _REFRESH_SECONDS:
                        in_loop = self._state and self._running in ("memetic", "guided")
                        detail = self._state if in_loop else self._size
                        doing = compiling.status() or self._standing or self._running + detail
                        self._draw(f"{seconds:5.1f} s  {doing}  ({plain(self._name)})")

    def _draw(self, line: str) -> None:
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        print(f"\r{set_cell_size(line, width - 1).rstrip()}\x1b[K", end="", file=sys.stderr, flush=True)
        self._drawn = True

    def _erase(self) -> None:
        if self._drawn:
            self._drawn = False
            with suppress(OSError):
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)
