"""The engines of `auto`, one row each. The scheduler gives each its share of the time, in turns."""

from collections.abc import Callable

from hcma.engines.protocol import Answer, Context
from hcma.graph import Graph
from hcma.strategies.rows import Row, engine_at


def _seconds(least: float, edges_a_second: float) -> Callable[[Graph], float]:
    return lambda piece: least + piece.m / edges_a_second


def _shrink(piece: Graph, context: Context) -> Answer:
    from hcma.engines.shrink import shrink
    from hcma.strategies.auto import decide

    return shrink(decide, piece, context)


OBSTACLES = (
    Row("two-factor", engine_at("obstacles.two_factor.two_factor"), 2, certifies=True),
    Row("parity", engine_at("obstacles.parity.parity"), 4, certifies=True),
    Row("colouring", engine_at("obstacles.colouring.colouring"), 1, _seconds(0.05, 100_000), certifies=True),
    Row("grinberg", engine_at("obstacles.grinberg.grinberg"), 0.5, certifies=True),
    Row("cut-set", engine_at("obstacles.cut_set.cut_set"), 0.2, _seconds(0.02, 500_000), certifies=True),
)

_ON_GADGETS = (
    Row("gadgets", engine_at("engines.gadgets.engine.lookahead"), 12),
    Row("gadgets", engine_at("engines.gadgets.engine.annealing"), 18, seeded=True),
    Row("sat", engine_at("engines.gadgets.engine.sat_on_patterns"), 1.5),
)

PORTFOLIO = (
    Row("memetic", engine_at("memetic.engine.tuned_memetic"), 7, _seconds(0.05, 30_000), seeded=True),
    *OBSTACLES,
    Row("sat", engine_at("engines.sat.engine.sat"), 1.5, seeded=True, certifies=True),
    Row("rank", engine_at("engines.dp.retries.any_width"), 3, _seconds(0.02, 100_000), certifies=True),
    Row("shrink", _shrink, 1.5, certifies=True),
    Row("lp", engine_at("engines.lp.engine.lp"), 0.6, _seconds(0.1, 100_000), certifies=True),
    Row("gadgets", engine_at("engines.gadgets.engine.survey"), 2, then=_ON_GADGETS),
)
