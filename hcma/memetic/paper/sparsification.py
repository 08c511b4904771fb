"""The paper's steering: the initial sparsification, the augmentation and the reset.

The idea is that a cycle is easier to find in a sparse subgraph that holds one. So only the *active* edges
cost 1. At first these are the edges of one good tour, and a shortest path round one of its conflicting edges.
Each generation adds shortest paths round the steps that LKH still cannot avoid. When all edges would be
active, the subgraph is made anew.

This file imports public names only, so a copy of it can be changed and run.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

import hcma
from hcma.operators import WholeGraph, random_below

Ints = NDArray[np.signedinteger]


@dataclass
class Sparsification(WholeGraph):
    """The paper's steering, which confines the search to a sparse subgraph that grows.

    Parameters
    ----------
    opening_trials : int, optional
        LKH's trials before each sparsification, as in `WholeGraph`.
    repairs : int, default 1
        How many of the tour's conflicting edges a sparsification replaces by shortest paths.
    sparse_lkh : bool, default True
        Whether LKH sees the sparsified costs. If not, only the agents do.

    Raises
    ------
    InputError
        If `repairs` is negative.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> steering = hcma.operators.Sparsification(repairs=3)
    >>> hcma.solve(graph, "paper", steering=steering, dp_share=0).status
    'hamiltonian'
    """

    repairs: int = 1
    sparse_lkh: bool = True

    def __post_init__(self) -> None:
        if self.repairs < 0:
            raise hcma.InputError(f"repairs must be at least 0, not {self.repairs!r}")

    def start(self, search: hcma.Search) -> None:
        self.active: NDArray[np.bool_] = np.ones(search.graph.m, np.bool_)
        self.whole_problem = None if self.sparse_lkh else lasting_copy(search.problem())
        self.sparsify(search, is_reset=False)

    def problem(self, tour: Ints, search: hcma.Search) -> hcma.Problem:
        return self.whole_problem or search.problem()

    def end_generation(self, search: hcma.Search) -> None:
        """Augment the active edges, or reset them if that adds none or all."""
        # The root's pocket seldom changes, and would name the same conflicting edges again and again.
        root = search.population[0]
        result = search.evaluate(search.lkh(root.current.tour, stage="augmentation"))
        if result.cost <= root.current.cost:
            root.current = result

        augmented = self.augmented(root.current.tour, search)
        if augmented.all() or np.array_equal(augmented, self.active):
            search.count("resets")
            self.sparsify(search, is_reset=True)
        else:
            self.active = augmented
            self.set_costs(search)

    def sparsify(self, search: hcma.Search, is_reset: bool) -> None:
        """Let LKH improve the best tour on the whole graph, and keep little more than that tour's edges."""
        graph = search.graph
        search.population.structure()
        search.set_costs()
        self.improve_best_tour(search, "reset" if is_reset else "opening call")

        tour = search.population[0].pocket.tour
        self.conflicts = search.conflicts(tour)
        self.active = self.edges_to_keep(tour, search)

        # A dropped edge costs n. After a reset it costs what the reduction gives it in the sparse subgraph.
        self.costs_if_dropped = np.full(graph.m, graph.n)
        if is_reset and search.reduction == "tc":
            dropped = ~self.active
            self.costs_if_dropped[dropped] = search.distances(graph.edges[dropped], self.active)
        elif is_reset:
            self.costs_if_dropped[:] = 2
        self.set_costs(search)

    def edges_to_keep(self, tour: Ints, search: hcma.Search) -> NDArray[np.bool_]:
        """A mask of the tour's own edges, and of a shortest path round each of a few conflicting edges."""
        rows = search.edge_rows(tour)
        active = np.zeros(search.graph.m, np.bool_)
        active[rows[rows >= 0]] = True

        conflicts = search.conflicts(tour).tolist()
        repairs = min(self.repairs, len(conflicts))
        chosen = [conflicts.pop(random_below(search.random_state, len(conflicts))) for _ in range(repairs)]
        for u, v in chosen:
            active[search.shortest_path(u, v)] = True
        return active

    def augmented(self, tour: Ints, search: hcma.Search) -> NDArray[np.bool_]:
        """The active edges, and a shortest path for each step of the tour that is not one of them."""
        rows = search.edge_rows(tour)
        is_inactive = (rows < 0) | ~self.active[rows]

        active = self.active.copy()
        for u, v in zip(tour[is_inactive], np.roll(tour, -1)[is_inactive], strict=True):
            active[search.shortest_path(u, v)] = True
        return active

    def set_costs(self, search: hcma.Search) -> None:
        """Price the dropped edges. The sparsified tour's conflicting edges cost n until the next reset."""
        graph = search.graph
        if search.reduction == "sr":  # Without a matrix, all that is not an active edge costs 2.
            search.set_costs(self.active)
            return

        dropped = ~self.active
        pairs = np.concatenate([graph.edges[dropped], self.conflicts])
        costs = np.concatenate([self.costs_if_dropped[dropped], np.full(len(self.conflicts), graph.n)])
        search.set_costs(self.active, pairs, costs)


def lasting_copy(problem: hcma.Problem) -> hcma.Problem:
    """A copy of the agents' problem that later changes to their costs will not affect."""
    if problem.matrix is None:
        return problem
    matrix = np.array(problem.matrix)
    matrix.flags.writeable = False  # hcma need not check a read-only matrix for changes before each call.
    return replace(problem, matrix=matrix)
