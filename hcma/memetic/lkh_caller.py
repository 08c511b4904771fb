"""The calls that one search makes to LKH."""

from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.lkh.driver import Call, Driver, open_driver
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import EngineError


class LkhSetup(NamedTuple):
    """How a strategy runs LKH, where the user's parameter file says nothing else."""

    preset: str
    trials: int


LKH_SETUPS = {
    "paper": LkhSetup("paper", trials=10),
    "guided": LkhSetup("guided", trials=1),
    "memetic": LkhSetup("memetic", trials=1),
    "auto": LkhSetup("memetic", trials=1),
}


class LkhCaller:
    """Starts LKH's driver at the first call, which may never come.

    If LKH is `optional`, the search goes on without it once it fails. It is not called before `is_due()`.
    """

    def __init__(
        self,
        graph: Graph,
        context: Context,
        setup: LkhSetup,
        optional: bool = False,
        is_due: Callable[[], bool] = lambda: True,
    ) -> None:
        self.setup = setup
        self._graph = graph
        self._context = context
        self._optional = optional
        self._is_due = is_due
        self._has_failed = False
        self._driver: Driver | None = None
        self._resources = ExitStack()

    @property
    def is_available(self) -> bool:
        return not self._has_failed and self._is_due()

    def run(self, calls: Sequence[Call]) -> Generator[Ints | None, None, None]:
        """Yield the tour of each call, or None where LKH gave none. If an optional LKH fails, stop early."""
        try:
            if self._driver is None:
                opening = open_driver(self._graph, self._context, self.setup.preset)
                self._driver = self._resources.enter_context(opening)
            yield from self._driver.run(calls)
        except EngineError as error:
            if not self._optional:
                raise
            self._context.note(f"the search goes on without LKH: {error}")
            self._has_failed = True

    def close(self) -> None:
        """End LKH's processes, and remove its files."""
        self._resources.close()
