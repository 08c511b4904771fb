"""How much memory the machine allows, and how much a process holds. All sizes are in bytes."""

import gc
import os
import resource
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

MB = 2**20

# This much address space is kept free for a thread or two, and for what an engine takes between two checks.
_SPARE_BYTES = 24 * MB

# Linux gives a process's use of memory in /proc/PID/statm, as a row of numbers of pages. These are the
# columns for all mapped memory, for resident memory, and for data with the stack.
_MAPPED_COLUMN = 0
_RESIDENT_COLUMN = 1
_DATA_COLUMN = 5


@cache
def allowed() -> int:
    """The least of the machine's memory, the limit of its container, `ulimit -v` and `ulimit -d`."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits += [limit for limit, _ in mapping_limits()]
    with suppress(OSError):
        limits += group_limits(Path("/proc/self/cgroup").read_text(), Path("/sys/fs/cgroup"))
    return min(limits)


@cache
def mapping_limits() -> list[tuple[int, int]]:
    """Those of `ulimit -v` and `ulimit -d` that are set, each with the column of statm that it bounds."""
    limits = []
    for kind, column in ((resource.RLIMIT_AS, _MAPPED_COLUMN), (resource.RLIMIT_DATA, _DATA_COLUMN)):
        soft_limit, _ = resource.getrlimit(kind)
        if soft_limit > 0:
            limits.append((soft_limit, column))
    return limits


def mappable() -> int:
    """How much more this process may map. Libraries and stacks map far more memory than they hold."""
    limits = mapping_limits()
    if not limits:
        return sys.maxsize
    try:
        pages = Path("/proc/self/statm").read_bytes().split()
    except OSError:
        return sys.maxsize

    unused = [limit - int(pages[column]) * resource.getpagesize() for limit, column in limits]
    return min(unused) - _SPARE_BYTES


def group_limits(membership: str, root: Path) -> list[int]:
    """The limits of this process's control group and of the groups above it.

    `membership` is the text of /proc/self/cgroup, and `root` is where the groups are mounted.
    """
    limits = []
    for line in membership.splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:  # This is version 2 of cgroups.
            top = root
            file_name = "memory.max"
        elif "memory" in controllers.split(","):
            top = root / "memory"
            file_name = "memory.limit_in_bytes"
        else:
            continue

        for folder in (Path(group), *Path(group).parents):
            limit_file = top / str(folder).lstrip("/") / file_name
            with suppress(OSError, ValueError):  # A group without a limit has the word "max" in its file.
                limits.append(int(limit_file.read_text()))
    return limits


def resident(pid: int | None = None) -> int:
    """The memory that a process holds, or 0 if it has ended. The default is this process."""
    pid = pid or os.getpid()
    with suppress(OSError, ValueError):
        if os.path.exists("/proc/self/statm"):
            with open(f"/proc/{pid}/statm", "rb") as file:
                pages = int(file.read().split()[_RESIDENT_COLUMN])
            return pages * resource.getpagesize()

        kilobytes = subprocess.run(["ps", "-o", "rss=", "-p", str(pid)], capture_output=True).stdout
        return 1024 * int(kilobytes)
    return 0


def release() -> None:
    """Give freed memory back to the system. The GNU C library would otherwise keep it for this process."""
    import ctypes

    gc.collect()
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
