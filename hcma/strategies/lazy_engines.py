"""Stand-ins for the engines that are slow to import. Each imports its engine when it is first called.

The portfolio lists these, so that a piece which is settled early never pays for loading the others.
"""

from functools import partial
from typing import TYPE_CHECKING

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context

if TYPE_CHECKING:
    from hcma.engines.presolve.programme import Programme


def memetic(piece: Graph, context: Context) -> Answer:
    """The memetic algorithm, as it is set up for the portfolio."""
    from hcma.memetic.engine import memetic_in_portfolio

    return memetic_in_portfolio(piece, context)


def sat(piece: Graph, context: Context) -> Answer:
    """The SAT solver, with constraints against subtours added as they are needed."""
    from hcma.engines.sat.engine import sat

    return sat(piece, context)


def lp(piece: Graph, context: Context) -> Answer:
    """Branch and cut on the linear programme."""
    from hcma.engines.lp.engine import lp

    return lp(piece, context)


def presolved_sat(programme: "Programme", piece: Graph, context: Context) -> Answer:
    """The SAT solver on the presolved programme of the piece."""
    from hcma.engines.presolve.by_sat import by_sat
    from hcma.engines.remote import apart

    # Whether the solver needs a process of its own depends on the edges that the hubs have left.
    return apart(partial(by_sat, programme), programme.network.graph, context)


def presolved_lp(programme: "Programme", piece: Graph, context: Context) -> Answer:
    """Branch and cut on the presolved programme of the piece."""
    from hcma.engines.presolve.by_lp import by_lp

    return by_lp(programme, piece, context)
