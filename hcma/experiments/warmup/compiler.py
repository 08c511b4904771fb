"""Runs all the examples in several worker processes, which fill one cache of kernels.

A worker claims an example by making a folder with its name, which only one process can do. All workers report
through one pipe, with a line for each kernel that they compile and each example that they finish.
"""

import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from hcma.experiments.warmup.examples import EXAMPLES
from hcma.runtime import cache, compiling, memory, uncompiled
from hcma.runtime.children import Children
from hcma.runtime.errors import EngineError

_BYTES_PER_WORKER = 500 * memory.MB

# These are the lines by which a worker reports progress. Any other line is part of an error message.
_KERNEL_COMPILED = "kernel"
_EXAMPLE_DONE = "example"


def compile_all(jobs: int | None = None) -> Iterator[tuple[int, int, int]]:
    """Compile every kernel that the cache lacks.

    After each step, yield the number of examples that are done, the number of all examples, and the number
    of kernels that have been compiled.
    """
    jobs = min(jobs or _workers_that_fit(), len(EXAMPLES))
    reported: Counter[str] = Counter()
    error_message = "a process was killed"

    read_end, write_end = os.pipe()
    with Children() as children, open(read_end, errors="replace") as reports:
        with open(write_end, "wb") as pipe:
            workers = [_start_worker(children, pipe) for _ in range(jobs)]

        for line in map(str.strip, reports):
            if line in (_KERNEL_COMPILED, _EXAMPLE_DONE):
                reported[line] += 1
                yield reported[_EXAMPLE_DONE], len(EXAMPLES), reported[_KERNEL_COMPILED]
            elif line:
                error_message = line

        if any(worker.wait() != 0 for worker in workers):
            raise EngineError(f"compiling failed: {error_message}")


def _workers_that_fit() -> int:
    """One worker for each core that this process may use, as far as the memory allows."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min(cores, max(1, memory.allowed() // _BYTES_PER_WORKER))


def _start_worker(children: Children, pipe: BinaryIO) -> "subprocess.Popen[bytes]":
    """Run this module in a new process, which imports the same hcma as this one."""
    command = [sys.executable, "-P", "-m", __name__, str(children.folder())]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    return children.spawn(command, stdout=pipe, stderr=subprocess.STDOUT, env=environment)


def _work(claims: Path) -> None:
    """Run each example that no other worker has claimed."""
    uncompiled.forbid()
    with compiling.announced(_on_note):
        for example in EXAMPLES:
            try:
                (claims / example.__name__).mkdir()
            except FileExistsError:
                continue
            example()
            _report(_EXAMPLE_DONE)


def _on_note(note: str) -> None:
    """Each compilation comes with a note. Give up if the note says that the result cannot be kept."""
    if cache.why_unwritable() in note:
        sys.exit(cache.why_unwritable())
    _report(_KERNEL_COMPILED)


def _report(line: str) -> None:
    # One system call writes the whole line, so that the lines of different workers do not mix.
    os.write(1, f"{line}\n".encode())


if __name__ == "__main__":
    _work(Path(sys.argv[1]))
