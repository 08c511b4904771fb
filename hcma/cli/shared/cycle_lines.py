"""Prints the cycles of `hcma list` and `hcma sample`, one on each line, a batch at a time."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext

import numpy as np

from hcma.cli.shared.each_graph import InputFile
from hcma.cli.shared.summary import label_text
from hcma.cli.terminal import note, plain, write_bytes
from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.problems.searching import searching
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import UndecidedError

# Labels are padded to one width, so that numpy can join them. Above this many bytes that wastes too much.
_WIDEST_PADDED_LABEL = 64


def print_cycles(
    graph: Graph,
    file: InputFile,
    settings: Settings,
    find_cycles: Callable[[Question, Context], Iterator[Ints]],
    as_json: bool,
    title: str,
) -> None:
    """Print the batches that `find_cycles` yields. `title` is what a note calls them: a list or a sample."""
    question = file.question_about(graph)
    formatter = _formatter_for(graph, as_json, with_name=file.source.several)

    # On a terminal the status line would mix with the cycles.
    on_terminal = sys.stdout is not None and sys.stdout.isatty()
    status_line = nullcontext() if on_terminal else file.progress.watching(graph.name)

    found_any = False
    try:
        with status_line, searching(settings, file.progress.tell) as context:
            for cycles in find_cycles(question, context):
                write_bytes(formatter.lines(cycles))
                found_any = True
    except UndecidedError as error:
        note(f"the {title} for {graph.name} is incomplete: {error}")
        file.statuses.add("unknown")
        return

    file.statuses.add("hamiltonian" if found_any else "non-hamiltonian")
    if not found_any and not file.source.several:
        note(f"{graph.name} has no Hamiltonian {'path' if question.path else 'cycle'}")


def _formatter_for(graph: Graph, as_json: bool, with_name: bool) -> "_CycleFormatter":
    if as_json:
        opening = f'{{"name": {json.dumps(graph.name)}, "cycle": ['
        words = [json.dumps(label) for label in graph.labels]
        return _CycleFormatter(opening, words, separator=", ", closing="]}")

    opening = plain(f"{graph.name}: ") if with_name else ""
    words = [plain(label_text(label)) for label in graph.labels]
    return _CycleFormatter(opening, words, separator=" ", closing="")


class _CycleFormatter:
    """Turns many cycles into lines at once. A line is `opening`, the vertices' `words`, and `closing`.

    For n vertices, `_words[v]` is the word of vertex v with the separator after it, and `_words[n + v]` is
    that word with the end of the line after it.
    """

    def __init__(self, opening: str, words: list[str], separator: str, closing: str) -> None:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        self._opening = opening.encode(encoding, "backslashreplace")

        encoded = [word.encode(encoding, "backslashreplace") for word in words]
        within_line = [word + separator.encode() for word in encoded]
        ending_line = [word + f"{closing}\n".encode() for word in encoded]

        self._is_padded = max(map(len, ending_line), default=0) <= _WIDEST_PADDED_LABEL
        self._words = np.array(within_line + ending_line, np.bytes_ if self._is_padded else object)

    def lines(self, cycles: Ints) -> bytes:
        """Return a line for each row of `cycles`."""
        n = cycles.shape[1]
        indices = cycles.copy()
        indices[:, -1] += n
        words = self._words.take(indices.ravel())

        # numpy pads with zero bytes, which no printed label contains.
        text = words.tobytes().translate(None, b"\0") if self._is_padded else b"".join(words.tolist())
        if not self._opening:
            return text
        return self._opening + text[:-1].replace(b"\n", b"\n" + self._opening) + b"\n"
