"""Finds the search that must leave a race when the memory limit is passed.

The searches are threads of one process, so the system cannot say how much memory each one holds. Instead,
whatever the process gains or loses is put down to the searches that are running at that moment.
"""

from collections import Counter

from hcma.core.protocol import Context
from hcma.runtime import memory
from hcma.strategies.runner import Runner

# Stopping a search that holds less than this would not help.
_NEGLIGIBLE_BYTES = 8 * memory.MB


class MemoryWatch:
    """Keeps an estimate of the memory that each search of a race holds.

    `resident` is the number of bytes that this process held at the last look.
    """

    def __init__(self, context: Context) -> None:
        self.resident = memory.resident()
        self._context = context
        self._growth: Counter[Runner] = Counter()  # the bytes that this process gained during its turns

    def runner_to_drop(self, waiting: list[Runner], running: list[Runner]) -> Runner | None:
        """Take a look at the memory. If the limit is passed, return the runner that holds the most."""
        self._update_growth(running)

        runners = waiting + running
        in_children = {runner: runner.turns.children.resident() for runner in runners}
        in_all = self.resident + sum(in_children.values())
        if not runners or in_all <= self._context.memory_allowed():
            return None

        # A search that is already stopping will soon give its memory back, which may be enough.
        if any(runner.turns.cancelled for runner in runners):
            return None

        held = {runner: self._growth[runner] + in_children[runner] for runner in runners}
        largest = max(runners, key=lambda runner: held[runner])
        return largest if held[largest] > _NEGLIGIBLE_BYTES else None

    def _update_growth(self, running: list[Runner]) -> None:
        before = self.resident
        self.resident = memory.resident()
        for runner in running:
            self._growth[runner] += (self.resident - before) // len(running)
