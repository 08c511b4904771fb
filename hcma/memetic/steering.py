"""The base class of all steerings, ours and the user's."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcma.lkh.problem import Problem
    from hcma.memetic.search import Search
    from hcma.runtime.arrays import Ints


class Steering(ABC):
    """Decides the costs that LKH sees, and changes them as the search goes on.

    Subclass it, and pass an instance or the class to `solve` as `steering`. Only `problem` is required. Every
    method gets the `Search`, and a tour is an array of the vertex numbers of `search.graph`.

    The agents call LKH in rounds, so that their calls can run on several cores. In a round, `problem` is
    called for each agent, then LKH runs, and then `observe` is called for each agent. `search.agent` says
    whose call it is.

    One `solve` may make several searches, for example of the pieces of a graph. So set up the steering's
    state in `start`, and keep only its parameters in `__init__`. A search that begins while another is using
    the steering gets a shallow copy of it.

    Examples
    --------
    The ends of a conflicting edge, which is a step of the tour that is no edge of the graph, become dearer:

    >>> import hcma
    >>> import numpy as np
    >>> class Penalties(hcma.Steering):
    ...     def start(self, search):
    ...         self.weights = np.zeros(search.graph.n)
    ...
    ...     def problem(self, tour, search):
    ...         return hcma.Problem(other=21, weights=self.weights.astype(int))
    ...
    ...     def observe(self, tour, search):
    ...         self.weights *= 0.995
    ...         self.weights[search.conflicts(tour)] += 60
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> hcma.solve(graph, "guided", steering=Penalties()).status
    'hamiltonian'
    """

    def start(self, search: "Search") -> None:  # noqa: B027
        """Prepare for a search. The first population exists, and no other method has been called yet."""

    @abstractmethod
    def problem(self, tour: "Ints", search: "Search") -> "Problem":
        """Return the `Problem` for a call to LKH, which will start from `tour`."""

    def observe(self, tour: "Ints", search: "Search") -> None:  # noqa: B027
        """Learn from the tour that LKH returned. A Hamiltonian cycle ends the search before it gets here."""

    def end_generation(self, search: "Search") -> None:  # noqa: B027
        """Act at the end of a generation, after all its calls to LKH."""
