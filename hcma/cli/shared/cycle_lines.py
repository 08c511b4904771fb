"""Prints a graph's cycles, one a line, a batch at a time."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext

import numpy as np

from hcma.cli.shared.each_graph import Asking, write
from hcma.cli.shared.summary import spelled
from hcma.cli.terminal import note, plain
from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.problems.counting.every import searching
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import UndecidedError

_PADDED_BYTES = 64  # of the longest label, beyond which padding the others to it would be wasteful


def print_cycles(
    graph: Graph,
    asked: Asking,
    settings: Settings,
    answers: Callable[[Question, Context], Iterator[Ints]],
    as_json: bool,
    title: str,
) -> None:
    question, progress = asked.about(graph), asked.progress
    if as_json:
        lines = _Lines(
            f'{{"name": {json.dumps(graph.name)}, "cycle": [', [*map(json.dumps, graph.labels)], ", ", "]}"
        )
    else:
        # A pipe may bring more graphs, and its lines say which one they belong to.
        words = [plain(spelled(label)) for label in graph.labels]
        lines = _Lines(plain(f"{graph.name}: ") * asked.source.several, words, " ", "")
    on_terminal, any_cycle = bool(sys.stdout and sys.stdout.isatty()), False
    try:
        with (
            nullcontext() if on_terminal else progress.watching(graph.name),  # it would mix with the cycles
            searching(settings, progress.tell) as context,
        ):
            for orders in answers(question, context):
                write(lines.of(orders))
                any_cycle = True
    except UndecidedError as error:
        note(f"the {title} for {graph.name} is incomplete: {error}")
        asked.seen.add("unknown")
        return
    asked.seen.add("hamiltonian" if any_cycle else "non-hamiltonian")
    if not any_cycle and not asked.source.several:
        note(f"{graph.name} has no Hamiltonian {'path' if question.path else 'cycle'}")


class _Lines:
    """Each line is `before`, the vertices' `words` with `between` them, and `after`."""

    def __init__(self, before: str, words: list[str], between: str, after: str) -> None:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        self._before = before.encode(encoding, "backslashreplace")
        inner = [(word + between).encode(encoding, "backslashreplace") for word in words]
        last = [word[: -len(between)] + f"{after}\n".encode() for word in inner]
        self._padded = max(map(len, last), default=0) <= _PADDED_BYTES
        self._words = np.array(inner + last, np.bytes_ if self._padded else object)

    def of(self, orders: Ints) -> bytes:
        places = orders.copy()
        places[:, -1] += orders.shape[1]
        words = self._words.take(places.ravel())
        text = words.tobytes().translate(None, b"\0") if self._padded else b"".join(words.tolist())
        if not self._before:
            return text
        return self._before + text[:-1].replace(b"\n", b"\n" + self._before) + b"\n"
