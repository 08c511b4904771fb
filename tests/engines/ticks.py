import itertools

from hcma.runtime.deadline import Clock


class Ticks(Clock):
    """Time passes as it is read, so fast that the slices which an engine gives its own steps end too."""

    TICK = 0.011

    def __init__(self):
        self._readings = itertools.count()

    def seconds(self):
        return next(self._readings) * self.TICK
