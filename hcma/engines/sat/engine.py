"""The `sat` engine."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hcma.engines.protocol import Answer, Context
from hcma.engines.remote import Remote
from hcma.engines.sat.refinement import Refinement
from hcma.graph import Graph

# Past this, one step of CaDiCaL can outlast the deadline, so it runs where it can be killed.
_IN_PROCESS_EDGES = 50_000


def sat(piece: Graph, context: Context) -> Answer:
    with resumable_sat(piece, context) as search:
        return search(context)


@contextmanager
def resumable_sat(piece: Graph, context: Context) -> Iterator[Callable[[Context], Answer]]:
    """A search that can be called again after `OutOfTime`, and goes on where it was."""
    if piece.m <= _IN_PROCESS_EDGES:
        yield Refinement(piece, context.seed).search
    else:
        with Remote(sat_in_process, piece, context) as remote:
            yield remote.search


def sat_in_process(piece: Graph, context: Context) -> Answer:
    return Refinement(piece, context.seed).search(context)
