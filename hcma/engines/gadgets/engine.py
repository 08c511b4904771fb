"""The `gadgets` engine: two searches of a network, each of which keeps its place between calls."""

from contextlib import suppress

from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.lookahead import Lookahead
from hcma.engines.gadgets.network import Network
from hcma.engines.gadgets.symmetry import Symmetry, find_symmetries
from hcma.engines.protocol import Answer, Context, found, refuted, undecided
from hcma.graph import Graph
from hcma.reduce.cycles import cycle_of
from hcma.runtime.deadline import Deadline, OutOfTime

_TURN_SECONDS = 0.02
_FAVOUR = 8  # the most promising search gets so many turns for each one of the others


class GadgetWalk:
    """Annealing proposes a crossing for each group, and lookahead tries to join them into one cycle."""

    def __init__(self, piece: Graph, network: Network, seed: int) -> None:
        self._piece, self._network = piece, network
        self._choices = choices(network, seed)

    def search(self, context: Context) -> Answer:
        """Raises `OutOfTime`, and can then be called again."""
        for chosen in self._choices:
            if chosen is not None:
                network = self._network.restricted(chosen)
                with suppress(OutOfTime):
                    arcs = Lookahead(network, Symmetry.identity(network)).search(
                        Deadline.after(_TURN_SECONDS)
                    )
                    if arcs is not None:
                        return found("gadgets", cycle_of(self._piece, network.edges_of(arcs)))
            context.deadline.check()
        return undecided("the gadgets' junctions are too large for annealing")


class GadgetSearch:
    """Exhaustive lookahead, in turns with the same for each symmetry's cycles."""

    def __init__(self, piece: Graph, network: Network, deadline: Deadline) -> None:
        self._piece, self._network = piece, network
        self._complete = Lookahead(network, Symmetry.identity(network))
        guesses = [Lookahead(network, symmetry) for symmetry in find_symmetries(network, deadline)]
        self._searches = [*guesses, self._complete]

    def search(self, context: Context) -> Answer:
        """Raises `OutOfTime`, and can then be called again."""
        while True:
            for lookahead in [*self._searches[1:], *self._searches[:1] * _FAVOUR]:
                try:
                    arcs = lookahead.search(context.deadline.within(_TURN_SECONDS))
                except OutOfTime:
                    context.deadline.check()
                    continue
                if arcs is not None:
                    return found("gadgets", cycle_of(self._piece, self._network.edges_of(arcs)))
                if lookahead is self._complete:
                    return refuted("gadgets", "an exhaustive search of the ways to cross its gadgets fails")
                self._searches.remove(lookahead)
                break
