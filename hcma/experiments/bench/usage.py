"""The memory and CPU time of a running process with all its descendants."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_HAS_PROC = Path(f"/proc/self/task/{os.getpid()}/children").exists()

# Fields of /proc/PID/stat, counted from the one after the command's name. See the manual page proc(5).
_OWN_TICKS = slice(11, 13)
_TICKS_OF_ENDED_CHILDREN = slice(13, 15)
_RESIDENT_PAGES = 21


class Usage(NamedTuple):
    memory_mb: float = 0.0
    cpu_seconds: float = 0.0
    children_cpu_seconds: float = 0.0  # the part of `cpu_seconds` that other processes used


def tree_usage(root: int) -> Usage:
    """Add up the usage of the process `root` and of its descendants."""
    processes = list(_from_proc(root) if _HAS_PROC else from_ps(root))
    if not processes:
        return Usage()

    parent, *descendants = processes
    cpu_of_descendants = sum(each.cpu_seconds for each in descendants)
    return Usage(
        memory_mb=sum(each.memory_mb for each in processes),
        cpu_seconds=parent.cpu_seconds + cpu_of_descendants,
        children_cpu_seconds=parent.children_cpu_seconds + cpu_of_descendants,
    )


def _from_proc(pid: int, parent_command: bytes | None = None) -> Iterator[Usage]:
    """Yield the usage of a process, and then that of each living descendant, from Linux's /proc."""
    folder = Path("/proc", str(pid))
    with suppress(OSError, ValueError, IndexError):  # the process has just ended
        command = (folder / "cmdline").read_bytes()
        fields = (folder / "stat").read_bytes().rpartition(b")")[2].split()

        # Between fork and exec, a child shows its parent's pages as its own.
        pages = 0 if command == parent_command else int(fields[_RESIDENT_PAGES])
        own_seconds = _seconds_of_ticks(fields[_OWN_TICKS])
        children_seconds = _seconds_of_ticks(fields[_TICKS_OF_ENDED_CHILDREN])
        yield Usage(
            pages * os.sysconf("SC_PAGE_SIZE") / 2**20, own_seconds + children_seconds, children_seconds
        )

        for thread in list((folder / "task").iterdir()):
            with suppress(OSError):
                for child in (thread / "children").read_text().split():
                    yield from _from_proc(int(child), command)


def _seconds_of_ticks(fields: list[bytes]) -> float:
    return sum(map(int, fields)) / os.sysconf("SC_CLK_TCK")


def from_ps(root: int) -> Iterator[Usage]:
    """Do as `_from_proc` does on a system without Linux's /proc, such as macOS."""
    listing = subprocess.run(["ps", "-Ao", "pid=,ppid=,rss=,time="], capture_output=True, text=True).stdout
    table = [line.split() for line in listing.splitlines()]

    tree = [str(root)]
    for member in tree:  # the list grows as children are found
        for pid, parent, kilobytes, time in table:
            if parent == member:
                tree.append(pid)
            if pid == member:
                yield Usage(int(kilobytes) / 1024, _seconds_of_text(time))


def _seconds_of_text(time: str) -> float:
    """Read a time as ps prints it: [[days-]hours:]minutes:seconds."""
    parts = reversed(time.replace("-", ":").split(":"))
    return sum(float(part) * unit for part, unit in zip(parts, (1, 60, 3600, 86400), strict=False))
