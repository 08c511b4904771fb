"""The one clock that reaches every engine."""

import time
from collections.abc import Callable
from dataclasses import dataclass


class OutOfTime(Exception):
    """Raised at a stopping point once the deadline has passed. Whoever set the deadline catches it."""


@dataclass(frozen=True)
class Deadline:
    end: float
    cancelled: Callable[[], bool] = lambda: False

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        return cls(time.monotonic() + seconds)

    def within(self, seconds: float) -> "Deadline":
        """This deadline, or `seconds` from now if that is sooner."""
        return Deadline(min(self.end, time.monotonic() + seconds), self.cancelled)

    def unless(self, cancelled: Callable[[], bool]) -> "Deadline":
        """This deadline, which also passes as soon as `cancelled()` holds."""
        return Deadline(self.end, lambda: self.cancelled() or cancelled())

    def remaining(self) -> float:
        """Seconds left, which may be infinite. A wait must still poll `expired`, to see a cancellation."""
        return max(0.0, self.end - time.monotonic())

    def expired(self) -> bool:
        return time.monotonic() >= self.end or self.cancelled()

    def check(self) -> None:
        if self.expired():
            raise OutOfTime
