"""The engines that are slow to import. Each is loaded by its first call."""

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context


def memetic(piece: Graph, context: Context) -> Answer:
    from hcma.memetic.engine import memetic_in_portfolio

    return memetic_in_portfolio(piece, context)


def sat(piece: Graph, context: Context) -> Answer:
    from hcma.engines.sat.engine import sat

    return sat(piece, context)


def lp(piece: Graph, context: Context) -> Answer:
    from hcma.engines.lp.engine import lp

    return lp(piece, context)
