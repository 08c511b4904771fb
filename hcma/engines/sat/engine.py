"""The `sat` engine."""

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context
from hcma.engines.remote import apart
from hcma.engines.sat.refinement import Refinement


def sat(piece: Graph, context: Context) -> Answer:
    """Decide the piece, in a child process if CaDiCaL would hold up this one."""
    return apart(sat_in_process, piece, context)


def sat_in_process(piece: Graph, context: Context) -> Answer:
    return Refinement(piece, context.seed).search(context)
