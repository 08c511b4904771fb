"""The engines of `auto`, one row each. The scheduler gives each its share of the time, in turns."""

from collections.abc import Callable
from functools import partial

from hcma.engines.shrink import shrink
from hcma.graph import Graph
from hcma.strategies.rows import Row, engine_at


def _seconds(least: float, edges_a_second: float) -> Callable[[Graph], float]:
    return lambda piece: least + piece.m / edges_a_second


_ON_GADGETS = (
    Row("gadgets", engine_at("engines.gadgets.engine.lookahead"), 8),
    Row("gadgets", engine_at("engines.gadgets.engine.annealing"), 12, seeded=True),
    Row("sat", engine_at("engines.gadgets.engine.sat_on_patterns"), 1),
)

PORTFOLIO = (
    Row("memetic", engine_at("memetic.engine.tuned_memetic"), 1.5, _seconds(0.1, 20_000), seeded=True),
    Row("sat", engine_at("engines.sat.engine.sat"), 1, seeded=True, certifies=True),
    Row("rank", engine_at("engines.dp.retries.any_width"), 0.5, _seconds(0.1, 100_000), certifies=True),
    Row("shrink", partial(shrink, engine_at("strategies.auto.auto")), 1.5, certifies=True),
    Row("rotation", engine_at("engines.rotation.engine.rotation"), 0.5, _seconds(0.02, 200_000)),
    Row("gadgets", engine_at("engines.gadgets.engine.survey"), 0.6, then=_ON_GADGETS),
)
