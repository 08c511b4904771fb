"""The engines of `auto`, one row each. `shares.py` says how much of the time each gets."""

import math
from dataclasses import replace
from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine
from hcma.engines import shrink
from hcma.engines.dp import retries
from hcma.engines.obstacles import colouring, cut_set, grinberg, parity, two_factor
from hcma.engines.reduce.tight import tight_sets
from hcma.strategies import lazy_engines
from hcma.strategies.rows import Row

OBSTACLES = (
    Row("two-factor", two_factor.two_factor, certifies=True),
    Row("parity", parity.parity, certifies=True),
    Row("colouring", colouring.colouring, certifies=True),
    Row("grinberg", grinberg.grinberg, certifies=True),
    Row("cut-set", cut_set.cut_set, certifies=True),
)


def portfolio(solve: Engine, chose_lkh: bool = False) -> list[Row]:
    """`solve` answers for the smaller graphs that `shrink` makes."""
    return [
        *[Row("memetic", lazy_engines.memetic, compiles=True)] * chose_lkh,
        Row("memetic", _memetic_as_shipped, seeded=True, compiles=True),
        *OBSTACLES,
        Row("sat", lazy_engines.sat, seeded=True, certifies=True),
        Row("lp", lazy_engines.lp, certifies=True),
        Row("dp", _on_decomposition, certifies=True, variant="survey"),
        Row("shrink", partial(_on_tight_sets, solve), certifies=True, variant="survey"),
        Row("gadgets", _on_gadgets, compiles=True, variant="survey"),
    ]


def _memetic_as_shipped(piece: Graph, context: Context) -> Answer:
    """The user's parameters may make one call to LKH endless, so they get a row of their own."""
    settings = replace(context.settings, lkh_params=None, lkh_set=None, keep_files=None)
    return lazy_engines.memetic(piece, replace(context, settings=settings))


def _on_decomposition(piece: Graph, context: Context) -> list[Row]:
    if (first := retries.survey(piece, context)) is None:
        return []
    row = Row("dp", partial(retries.any_width, first), certifies=True, finding=(retries.cost(first) - 16) / 8)
    return [replace(row, variant="wide") if retries.is_wide(first) else row]


def _on_tight_sets(solve: Engine, piece: Graph, context: Context) -> list[Row]:
    sets = tight_sets(piece, context.deadline)
    row = partial(Row, "shrink", certifies=True, finding=shrink.saving(piece, sets))
    if not shrink.is_worthwhile(piece, sets):
        return [row(partial(shrink.shrink, solve, sets), variant="sides")] if sets else []
    return [
        row(partial(shrink.shrink, solve, sets)),
        row(partial(shrink.finer, solve, sets), variant="finer"),
    ]


def _on_gadgets(piece: Graph, context: Context) -> list[Row]:
    from hcma.engines.gadgets import engine

    gadgets, network = engine.survey(piece, context)
    if not gadgets:
        return []
    row = partial(Row, finding=math.log2(len(gadgets) / 64))
    on_patterns = row("sat", partial(engine.sat_on_patterns, gadgets), variant="patterns")
    if network is None:
        return [on_patterns]
    return [
        row("gadgets", partial(engine.search_symmetries, network), variant="symmetry"),
        row("gadgets", partial(engine.search_network, network), variant="lookahead"),
        row("gadgets", partial(engine.anneal_network, network), variant="annealing", seeded=True),
        on_patterns,
    ]
