"""Cuts blocks of lines into batches, and has them decided: in order, and on several cores if asked."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from hcma.problems.streams.decide import HARD, Asked, Findings, decide
from hcma.problems.streams.decode import MOST_VERTICES
from hcma.problems.streams.search import Scratch
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.compiling import now
from hcma.runtime.kernels import Kernel, prepare

_LINES = 8192  # of a batch
_LEAST_SHARE = 64  # lines that are worth handing to a thread

# The same search in plain Python answers a short or slow stream before numba could have loaded.
_PLAIN_LINES, _PLAIN_SECONDS, _PLAIN_PATIENCE = 500, 0.25, 200


@dataclass(frozen=True)
class Batch:
    """Line i and its end are `text[starts[i]:starts[i + 1]]`, and row i of `findings` is about it."""

    text: Array
    starts: Ints
    findings: Findings
    seconds: float  # for each line, on average

    def line(self, i: int) -> bytes:
        return self.text[self.starts[i] : self.starts[i + 1]].tobytes()


class Batcher:
    def __init__(self, asked: Asked, jobs: int) -> None:
        self._asked, self._jobs = asked, jobs
        self._pool = ThreadPoolExecutor(jobs, "hcma-stream")
        self._closed = threading.Event()
        self._plain_seconds = 0.0

    def __enter__(self) -> "Batcher":
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)

    def batches(self, block: bytes) -> Iterator[Batch]:
        """`block` ends with a line end. Nothing waits for the next block, which may be long in coming."""
        text = np.frombuffer(block, np.uint8)
        starts = np.append(0, np.flatnonzero(text == ord("\n")) + 1)
        lines, done = len(starts) - 1, 0
        while done < lines <= _PLAIN_LINES and (batch := self._plainly(text, starts[done : done + 17])):
            yield batch
            done += len(batch.starts) - 1
        share = min(_LINES, max(_LEAST_SHARE, -(-lines // self._jobs)))
        parts = [starts[at : at + share + 1] for at in range(done, lines, share)]
        if self._jobs == 1 or len(parts) <= 1:
            yield from (self._decided(decide, self._asked, text, part) for part in parts)
        else:
            prepare(decide, text, starts, 0, self._asked, *_room(0))
            yield from self._pool.map(lambda part: self._decided(decide, self._asked, text, part), parts)

    def _plainly(self, text: Array, starts: Ints) -> Batch | None:
        kernel = cast(Kernel, decide)
        if kernel.loaded or self._plain_seconds > _PLAIN_SECONDS:
            return None
        with np.errstate(over="ignore"):
            batch = self._decided(kernel.plain, self._asked._replace(patience=_PLAIN_PATIENCE), text, starts)
        self._plain_seconds += batch.seconds * (len(starts) - 1)
        return None if HARD in batch.findings.outcome else batch

    def _decided(self, method: Any, asked: Asked, text: Array, starts: Ints) -> Batch:
        began, lines, line = now(), len(starts) - 1, 0
        room = _room(lines)
        while line < lines and not self._closed.is_set():
            line = method(text, starts, line, asked, *room)
        return Batch(text, starts, room[0], (now() - began) / lines)


def _room(lines: int) -> tuple[Findings, Ints, Scratch]:
    findings = Findings(
        outcome=np.empty(lines, np.uint8),
        vertices=np.empty(lines, np.uint8),
        edges=np.empty(lines, np.int16),
        directed=np.empty(lines, np.bool_),
        order=np.empty((lines, MOST_VERTICES), np.uint8),
    )
    return findings, np.zeros((3, 2 * MOST_VERTICES), np.int64), Scratch.new()
