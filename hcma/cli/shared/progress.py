"""Follows the events of a search: prints its notes, keeps its history, and shows a status line."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.cells import set_cell_size

from hcma.cli.terminal import can_redraw_lines, note, plain
from hcma.runtime import compiling
from hcma.runtime.events import Event, Generation, Note, Running, Stage, Standing

_REFRESH_SECONDS = 0.2
_ERASE_REST_OF_LINE = "\x1b[K"


class Progress:
    """The listener that commands give to a search. The status line appears only on a terminal.

    One thread draws for all the graphs of a file, so a graph that is solved at once costs nothing.
    `history` has a pair for each generation on the current graph: the seconds since its search began, and the
    generation's event.
    """

    def __init__(self) -> None:
        self.history: list[tuple[float, Generation]] = []
        self._graph_name: str | None = None  # None between graphs
        self._began = 0.0
        self._printed_notes: set[str] = set()

        # The parts of the status line, as text.
        self._engines = ""
        self._size = ""
        self._generation = ""
        self._standing = ""

        self._is_drawn = False
        self._terminal_lock = threading.RLock()
        self._finished = threading.Event()

    def __enter__(self) -> "Progress":
        if can_redraw_lines():
            threading.Thread(target=self._keep_drawing, name="hcma-progress", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()

    @contextmanager
    def watching(self, graph_name: str) -> Iterator[None]:
        """Show the status line while one graph is searched, and erase it afterwards."""
        self._engines = "starting"
        self._size = ""
        self._generation = ""
        self._standing = ""
        self.history = []
        self._began = time.monotonic()
        self._graph_name = graph_name

        try:
            yield
        finally:
            with self._terminal_lock:
                self._graph_name = None
                self._erase()

    def tell(self, event: Event) -> None:
        """Take in one event of the search."""
        match event:
            case Stage():
                self._engines = event.engine
                self._generation = ""
                self._size = f" on {event.vertices:,} vertices, {event.edges:,} edges"
            case Running():
                self._engines = " + ".join(event.engines)
            case Standing():
                gap = abs(event.best - event.bound)
                self._standing = f"{event.unit}: best {event.best:,}, bound {event.bound:,}, gap {gap:,}"
            case Generation():
                self.history.append((time.monotonic() - self._began, event))
                self._generation = (
                    f": generation {event.generation}, best cost {event.best_cost:,}, "
                    f"{event.active_edges:,} active edges, {event.conflicting_edges:,} conflicting"
                )
            case Note():
                self.note_once(event.text)

    def note_once(self, text: str) -> None:
        """Print a note, unless it was printed before for this file."""
        if text in self._printed_notes:
            return

        self._printed_notes.add(text)
        with self._terminal_lock:
            self._erase()
            note(text)

    def _keep_drawing(self) -> None:
        with suppress(OSError, ValueError):  # the terminal has gone
            while not self._finished.wait(_REFRESH_SECONDS):
                with self._terminal_lock:
                    seconds = time.monotonic() - self._began
                    if self._graph_name is not None and seconds >= _REFRESH_SECONDS:
                        self._draw(f"{seconds:5.1f} s  {self._activity()}  ({plain(self._graph_name)})")

    def _activity(self) -> str:
        """Say what is happening now: compiling, the best answer and its bound, or the running engines."""
        in_memetic_loop = self._generation and self._engines in ("memetic", "guided")
        detail = self._generation if in_memetic_loop else self._size
        return compiling.status() or self._standing or self._engines + detail

    def _draw(self, line: str) -> None:
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        draw_status_line(set_cell_size(line, width - 1).rstrip())
        self._is_drawn = True

    def _erase(self) -> None:
        if self._is_drawn:
            self._is_drawn = False
            with suppress(OSError):
                draw_status_line("")


def draw_status_line(line: str) -> None:
    """Replace the terminal's last line."""
    print(f"\r{line}{_ERASE_REST_OF_LINE}", end="", file=sys.stderr, flush=True)
