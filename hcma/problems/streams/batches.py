"""Cuts a block of lines into batches, and has them decided: in order, and on several cores if asked."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from hcma.problems.streams.decide import TOO_HARD, BatchQuestion, Findings, Workspace, decide
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.clock import now
from hcma.runtime.kernels import Kernel, prepare

# A batch has at most this many lines. A block is not cut finer than the minimum to give each thread a share.
_MAX_BATCH_LINES = 8192
_MIN_BATCH_LINES = 64

# The same search in plain Python answers a short or slow stream before numba could have loaded. It takes
# blocks of up to so many lines, a few lines at a time, until it has used its time or meets a harder graph.
_PLAIN_BLOCK_LINES = 500
_PLAIN_BATCH_LINES = 16
_PLAIN_SECONDS = 0.25
_PLAIN_DEAD_ENDS = 200


@dataclass(frozen=True)
class Batch:
    """Line i, with its end, is `text[starts[i]:starts[i + 1]]`, and row i of `findings` is about it."""

    text: Array
    starts: Ints
    findings: Findings
    seconds_per_line: float

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def line(self, i: int) -> bytes:
        return self.text[self.starts[i] : self.starts[i + 1]].tobytes()


class Batcher:
    """Decides the batches of one stream. Use it in a `with` block, whose end stops its threads."""

    def __init__(self, question: BatchQuestion, jobs: int) -> None:
        self._question = question
        self._jobs = jobs
        self._pool = ThreadPoolExecutor(jobs, "hcma-stream")
        self._closed = threading.Event()
        self._plain_seconds = 0.0

    def __enter__(self) -> "Batcher":
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)

    def batches(self, block: bytes) -> Iterator[Batch]:
        """Decide a block of whole lines. No line waits for the next block, which may be long in coming."""
        text = np.frombuffer(block, np.uint8)
        starts = np.append(0, np.flatnonzero(text == ord("\n")) + 1)
        lines = len(starts) - 1

        done = 0
        while done < lines <= _PLAIN_BLOCK_LINES:
            batch = self._try_in_plain_python(text, starts[done : done + _PLAIN_BATCH_LINES + 1])
            if batch is None:
                break
            yield batch
            done += batch.size

        size = min(_MAX_BATCH_LINES, max(_MIN_BATCH_LINES, math.ceil(lines / self._jobs)))
        starts_of_batches = [starts[first : first + size + 1] for first in range(done, lines, size)]
        decide_batch = partial(self._decide, decide, self._question, text)

        if self._jobs == 1 or len(starts_of_batches) <= 1:
            yield from map(decide_batch, starts_of_batches)
        else:
            # The kernel is compiled in this thread, where Ctrl-C can interrupt that.
            prepare(decide, text, starts, 0, self._question, Findings.for_lines(0), Workspace.new())
            yield from self._pool.map(decide_batch, starts_of_batches)

    def _try_in_plain_python(self, text: Array, starts: Ints) -> Batch | None:
        """Decide a few lines without the compiled kernel, or return None if it is time to use that."""
        kernel = cast(Kernel, decide)
        if kernel.loaded or self._plain_seconds > _PLAIN_SECONDS:
            return None

        impatient = self._question._replace(max_dead_ends=_PLAIN_DEAD_ENDS)
        with np.errstate(over="ignore"):  # The search's random numbers overflow on purpose.
            batch = self._decide(kernel.plain, impatient, text, starts)

        self._plain_seconds += batch.seconds_per_line * batch.size
        return None if TOO_HARD in batch.findings.outcome else batch

    def _decide(
        self, kernel: Callable[..., int], question: BatchQuestion, text: Array, starts: Ints
    ) -> Batch:
        began = now()
        lines = len(starts) - 1
        findings = Findings.for_lines(lines)
        workspace = Workspace.new()

        line = 0
        while line < lines and not self._closed.is_set():
            line = kernel(text, starts, line, question, findings, workspace)
        return Batch(text, starts, findings, (now() - began) / lines)
