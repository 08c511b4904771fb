"""Measures CPU time for the other scripts: that of this process, or that of a command as a whole process."""

import json
import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import hcma

HCMA = [sys.executable, "-m", "hcma"]
PEERS = Path(__file__).resolve().parent / "peers"

# A run that is shorter than this is made three times, and the fastest counts.
SHORT_SECONDS = 3


class Run(NamedTuple):
    cpu_seconds: float
    megabytes: int  # at the peak
    status: int  # negative if the process was stopped by a signal
    lines: int  # of standard output
    first_line: str


def cpu_seconds() -> float:
    """Return the CPU time of this process, and of those of its children that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def run_once(command: Sequence[object], max_seconds: int = 600) -> Run:
    """Run a command on one thread, and stop it after so many CPU seconds."""
    child = subprocess.Popen(
        [str(word) for word in command],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_CPU, (max_seconds, max_seconds)),
    )
    with child.stdout as output:
        first_line = output.readline()
        lines = first_line.count(b"\n") + sum(block.count(b"\n") for block in iter(output.read1, b""))

    _, wait_status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(wait_status)
    if child.returncode > 0 and not lines:
        sys.exit(f"this command failed: {' '.join(child.args)}")

    seconds = round(usage.ru_utime + usage.ru_stime, 2)
    return Run(seconds, usage.ru_maxrss // 1024, child.returncode, lines, first_line.decode().strip())


def best_run(command: Sequence[object], max_seconds: int = 600) -> Run:
    first = run_once(command, max_seconds)
    if first.cpu_seconds > SHORT_SECONDS:
        return first
    return min(first, run_once(command, max_seconds), run_once(command, max_seconds))


def print_row(**fields: object) -> None:
    """Print one measurement as a line of JSON, with the version of hcma."""
    print(json.dumps({"version": hcma.__version__, **fields}), flush=True)


def write_shuffled(file: Path, n: int, edges: np.ndarray, seed: int) -> None:
    """Write a DIMACS file in which both the vertices and the edges are in a random order."""
    random = np.random.default_rng(seed)
    shuffled = 1 + random.permutation(n)[random.permutation(edges)]
    np.savetxt(file, shuffled, "e %d %d", header=f"p edge {n} {len(edges)}", comments="")


def nauty(tool: str) -> str:
    """Find one of nauty's programs, to which Debian gives a prefix."""
    return shutil.which(f"nauty-{tool}") or shutil.which(tool) or sys.exit(f"this needs nauty's {tool}")
