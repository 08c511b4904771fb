"""Runs the examples of `warmup` in several processes, which fill one cache."""

import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from hcma.experiments.warmup.examples import EXAMPLES
from hcma.runtime import cache, compiling, memory
from hcma.runtime.children import Children
from hcma.runtime.errors import EngineError

_WORKER_BYTES = 500 * memory.MB
_KERNEL, _EXAMPLE = "kernel", "example"  # what a worker reports; any other line is a complaint


def compile_all(jobs: int | None = None) -> Iterator[tuple[int, int, int]]:
    """At each step: the examples done, their number, and the kernels that had to be compiled."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = min(jobs or min(cores, max(1, memory.allowed() // _WORKER_BYTES)), len(EXAMPLES))
    reported: Counter[str] = Counter()
    complaint = "a process was killed"
    reading, writing = os.pipe()
    with Children() as children, open(reading, errors="replace") as reports:
        with open(writing, "wb") as pipe:
            workers = [
                children.spawn(
                    [sys.executable, "-P", "-m", __name__, str(children.folder())],
                    stdout=pipe,
                    stderr=subprocess.STDOUT,
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                )
                for _ in range(jobs)
            ]
        for line in map(str.strip, reports):
            if line in (_KERNEL, _EXAMPLE):
                reported[line] += 1
                yield reported[_EXAMPLE], len(EXAMPLES), reported[_KERNEL]
            elif line:
                complaint = line
        if any(worker.wait() for worker in workers):
            raise EngineError(f"compiling failed: {complaint}")


def _work(claims: Path) -> None:
    """Run each example that no other worker has claimed."""
    compiling.insist()
    with compiling.announced(_tell):
        for example in EXAMPLES:
            try:
                (claims / example.__name__).mkdir()
            except FileExistsError:
                continue
            example()
            _report(_EXAMPLE)


def _tell(news: str) -> None:
    if cache.why_unwritable() in news:
        sys.exit(cache.why_unwritable())
    _report(_KERNEL)


def _report(word: str) -> None:
    os.write(1, f"{word}\n".encode())  # in one piece, since all workers share the pipe


if __name__ == "__main__":
    _work(Path(sys.argv[1]))
