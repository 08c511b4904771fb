"""The memory and CPU time of a running process with all its descendants."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_HAS_PROC = Path(f"/proc/self/task/{os.getpid()}/children").exists()


class Usage(NamedTuple):
    memory_mb: float
    cpu_seconds: float


def tree_usage(root: int) -> Usage:
    each = list(_from_proc(root) if _HAS_PROC else from_ps(root))
    return Usage(sum(one.memory_mb for one in each), sum(one.cpu_seconds for one in each))


def _from_proc(pid: int, parent_command: bytes | None = None) -> Iterator[Usage]:
    folder = Path("/proc", str(pid))
    with suppress(OSError, ValueError, IndexError):  # it has just ended
        command = (folder / "cmdline").read_bytes()
        numbers = (folder / "stat").read_bytes().rpartition(b")")[2].split()
        # Between fork and exec, a child shows its parent's pages as its own.
        pages = 0 if command == parent_command else int(numbers[21])
        ticks = sum(map(int, numbers[11:15]))  # its own, and those of the children that it has reaped
        yield Usage(pages * os.sysconf("SC_PAGE_SIZE") / 2**20, ticks / os.sysconf("SC_CLK_TCK"))
        for thread in list((folder / "task").iterdir()):
            with suppress(OSError):
                for child in (thread / "children").read_text().split():
                    yield from _from_proc(int(child), command)


def from_ps(root: int) -> Iterator[Usage]:
    """For systems without Linux's /proc, such as macOS."""
    listing = subprocess.run(["ps", "-Ao", "pid=,ppid=,rss=,time="], capture_output=True, text=True).stdout
    table = [line.split() for line in listing.splitlines()]
    tree = [str(root)]
    for member in tree:
        for pid, parent, kilobytes, time in table:
            if parent == member:
                tree.append(pid)
            if pid == member:
                parts = reversed(time.replace("-", ":").split(":"))
                seconds = sum(
                    float(part) * unit for part, unit in zip(parts, (1, 60, 3600, 86400), strict=False)
                )
                yield Usage(int(kilobytes) / 1024, seconds)
