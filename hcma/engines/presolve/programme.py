"""The 0-1 programme of a piece, in the few variables that its hubs and probing leave.

Its constraints are those of the Hamiltonian cycle problem, with a variable put in for each edge:

- each of the piece's vertices has two edges, and each hub has equally many spokes on its two sides;
- two edges leave each set that holds some of the piece's vertices, but not all. These are the subtour cuts,
  which are added only when a solution violates them.

Most degree equations vanish in the substitution, and many of the others become the same.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, forced_degrees
from hcma.core.protocol import Step
from hcma.engines.obstacles.parts import parts
from hcma.engines.presolve.hubs import Network
from hcma.engines.presolve.probing import Substitution, promising_edges, substitution
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

# Pairs of a number and its coefficient, in ascending order. The variables are numbered from 1 here, as a SAT
# solver numbers them.
Terms = list[tuple[int, int]]


class Inequality(NamedTuple):
    """At least `least` of the literals are true. A literal that is listed k times counts k times.

    The literal v says that variable v is 1, and -v that it is 0.
    """

    literals: tuple[int, ...]
    least: int

    @classmethod
    def of(cls, terms: Terms, least: int) -> "Inequality":
        """The normal form of "the terms add up to at least `least`". The checker derives the same.

        Since the variables are 0 or 1, two changes keep its solutions and make a linear programme tighter.
        No literal needs to count more than `least` times, and a common divisor can be cancelled with `least`
        rounded up.
        """
        least -= sum([coefficient for _, coefficient in terms if coefficient < 0])
        if least <= 0:
            return cls((), 0)

        literals = [variable if coefficient > 0 else -variable for variable, coefficient in terms]
        weights = [min(abs(coefficient), least) for _, coefficient in terms]
        divisor = math.gcd(*weights) or least
        if max(weights, default=0) > divisor:
            literals = np.repeat(literals, np.array(weights) // divisor).tolist()
        return cls(tuple(literals), -(-least // divisor))


# Inequalities, each with the reason why it holds, as a certificate gives it.
Derived = dict[Inequality, Step]


class Programme(NamedTuple):
    network: Network
    substitution: Substitution

    @classmethod
    def of(cls, piece: Graph, deadline: Deadline, most_variables: float = math.inf) -> "Programme | None":
        """Presolve a reduced piece. Returns None if too many variables are left, or none at all."""
        forced_count = forced_degrees(piece)
        if forced_count.max() > 1:
            return None

        network = Network.of(piece, deadline)
        edges = promising_edges(network)

        # Few of the other edges ever share a variable, so most pieces can be turned down without a probe.
        if np.count_nonzero(~network.graph.forced) - len(edges) > most_variables:
            return None

        variables = substitution(network, edges, deadline)
        if variables is None or variables.size > most_variables:
            return None
        return cls(network.without_labels(), variables)

    @property
    def size(self) -> int:
        """The number of variables."""
        return self.substitution.size

    def degree_inequalities(self, deadline: Deadline) -> Derived:
        """Each degree equation, as a lower and an upper bound. The reasons name the vertex and a sign."""
        network = self.network
        n = network.piece.n
        vertex = network.graph.edges.ravel()
        edge = np.repeat(np.arange(network.graph.m), 2)
        coefficient = np.where(vertex < n, 1, network.side[edge])
        wanted = np.where(np.arange(network.graph.n) < n, 2, 0)

        derived: Derived = {}
        for v, terms, total in self._substituted(vertex, edge, coefficient, wanted, deadline):
            if v < n or network.hubs[v - n].second:  # the hub of a clique has no equation
                negated = [(variable, -factor) for variable, factor in terms]
                derived.setdefault(Inequality.of(terms, total), {"vertex": v, "sign": 1})
                derived.setdefault(Inequality.of(negated, -total), {"vertex": v, "sign": -1})

        derived.pop(Inequality((), 0), None)
        return derived

    def objective(self, deadline: Deadline) -> tuple[Array, Inequality | None]:
        """Costs that count the spokes on the second side of the largest hub.

        With them comes the half of that hub's equation which asks for enough of those spokes, if it has one.
        """
        network = self.network
        largest = max(range(len(network.hubs)), key=lambda i: network.hubs[i].edge_count)
        spokes = np.flatnonzero(network.graph.edges[:, 1] == network.piece.n + largest)
        side = network.side[spokes]

        counted = spokes[side < 0]
        costs = np.bincount(self.substitution.variable[counted], self.substitution.sign[counted], self.size)
        if len(counted):
            one_row = np.zeros_like(spokes)
            for _, terms, least in self._substituted(one_row, spokes, -side, np.zeros(1, np.int64), deadline):
                return costs, Inequality.of(terms, least)
        return costs, None

    def subtour_cuts(self, x: Array, deadline: Deadline) -> Derived:
        """The cuts around the components of the edges that the whole `x` uses, if there are several."""
        graph = self.network.graph
        n = self.network.piece.n
        component = parts(graph.n, graph.edges[self.substitution.edge_values(x) > 0.5])
        if (component[:n] == component[0]).all():
            return {}

        # The cut of the largest component is long and says little, and an unused hub needs no cut.
        sizes = np.bincount(component[:n], minlength=graph.n)
        sizes[sizes.argmax()] = 0
        ends = component[graph.edges]
        is_crossing = ends[:, 0] != ends[:, 1]
        edge, end = np.nonzero(is_crossing[:, None] & (sizes[ends] > 0))
        wanted = np.where(sizes > 0, 2, 0)

        by_component = component.argsort(kind="stable")
        bounds = np.append(0, np.bincount(component, minlength=graph.n).cumsum())
        derived: Derived = {}
        for c, terms, least in self._substituted(ends[edge, end], edge, np.ones_like(edge), wanted, deadline):
            cut = Inequality.of(terms, least)
            if cut not in derived:
                derived[cut] = {"inside": by_component[bounds[c] : bounds[c + 1]].tolist()}
        return derived

    def cycle(self, x: Array) -> Ints:
        """The piece's cycle, from a solution that violates no subtour cut."""
        return self.network.cycle(self.substitution.edge_values(x) > 0.5)

    def certificate_step(self, derived: Derived, refutation: Step) -> Step:
        """The step that derives these inequalities, and holds a refutation of them."""
        return {
            "step": "presolve",
            "hubs": [list(hub) for hub in self.network.hubs],
            "probes": self.substitution.probes.tolist(),
            "inequalities": list(derived.values()),
            **refutation,
        }

    def _substituted(
        self, row: Ints, edge: Ints, coefficient: Ints, right_side: Ints, deadline: Deadline
    ) -> Iterator[tuple[int, Terms, int]]:
        """Put the variables into rows whose entry i is `coefficient[i]` at `row[i]` and `edge[i]`.

        Yields the number, the terms and the right side of each row that does not become 0 on both sides.
        """
        variable, sign, offset, size, _ = self.substitution
        constants = np.bincount(row, coefficient * offset[edge], len(right_side))
        right_side = right_side - constants.astype(np.int64)

        cells, cell_of_entry = np.unique(row * size + variable[edge], return_inverse=True)
        sums = np.bincount(cell_of_entry, coefficient * sign[edge]).astype(np.int64)
        row_of_term, variable_of_term = np.divmod(cells[sums != 0], size)
        terms = list(zip((variable_of_term + 1).tolist(), sums[sums != 0].tolist(), strict=True))

        is_left = right_side != 0
        is_left[row_of_term] = True
        rows = np.flatnonzero(is_left)
        bounds = np.append(row_of_term.searchsorted(rows), len(terms)).tolist()
        totals = right_side[rows].tolist()
        for i, number in enumerate(rows.tolist()):
            if i % 256 == 0:
                deadline.check()
            yield number, terms[bounds[i] : bounds[i + 1]], totals[i]
