"""The clocks of one run. Both the run's process and the worker that forked it read them."""

import mmap
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager

# The numbers that the two processes share, by their places in the shared memory.
_CHILDREN_CPU = 0  # the CPU seconds of the run's child processes, at the worker's latest sample
_PAUSED_WALL = 1  # the wall-clock seconds of the pauses that have ended
_PAUSED_CPU = 2  # their CPU seconds
_OPEN_PAUSES = 3  # the pauses that have not ended; one may lie inside another
_SHARED_NUMBERS = 4


class Stopwatch:
    """Counts wall-clock and CPU seconds, less the pauses in which a user's code is loaded or compiled.

    Make it before the fork. If it `limits_cpu`, the run's time limit is on CPU seconds.
    """

    def __init__(self, limits_cpu: bool = False) -> None:
        self.limits_cpu = limits_cpu
        self._shared = memoryview(mmap.mmap(-1, 8 * _SHARED_NUMBERS)).cast("d")
        self._began = time.perf_counter()

    def wall_seconds(self) -> float:
        return time.perf_counter() - self._began - self._shared[_PAUSED_WALL]

    def without_pauses(self, cpu_seconds: float) -> float:
        """Take the pauses off a reading of the run's total CPU time."""
        return max(0.0, cpu_seconds - self._shared[_PAUSED_CPU])

    @property
    def is_paused(self) -> bool:
        return self._shared[_OPEN_PAUSES] > 0

    def record_children(self, cpu_seconds: float) -> None:
        """The worker tells the run how much CPU time the run's children have used, living or not."""
        self._shared[_CHILDREN_CPU] = max(self._shared[_CHILDREN_CPU], cpu_seconds)

    def total_cpu_seconds(self) -> float:
        """The run reads its CPU time, with its children's and with the pauses. This never goes back.

        The system tells a process only of children that have ended. The worker's samples cover the others.
        """
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        children = max(ended.ru_utime + ended.ru_stime, self._shared[_CHILDREN_CPU])
        return time.process_time() + children

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The run does something that is not part of its search."""
        wall_before = time.perf_counter()
        cpu_before = self.total_cpu_seconds()
        self._shared[_OPEN_PAUSES] += 1
        try:
            yield
        finally:
            if self._shared[_OPEN_PAUSES] == 1:
                self._shared[_PAUSED_WALL] += time.perf_counter() - wall_before
                self._shared[_PAUSED_CPU] += self.total_cpu_seconds() - cpu_before
            self._shared[_OPEN_PAUSES] -= 1
