"""A search that is cut short proves nothing: on a graph with a cycle, no spent budget may read as "none".

To add an engine, give it a row in ENGINES. A budget is a function that runs an engine with an allowance of k.
"""

import itertools
import random
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
from pysat.solvers import Solver

from hcma.core.graph import Graph
from hcma.core.protocol import Context, undecided
from hcma.engines.backtrack import backtrack
from hcma.engines.dp.engine import dynamic_programme
from hcma.engines.dp.retries import any_width, survey
from hcma.engines.gadgets.clusters import gadget_of
from hcma.engines.gadgets.engine import search_network
from hcma.engines.gadgets.network import network_of
from hcma.engines.lp.engine import lp
from hcma.engines.obstacles.colouring import colouring
from hcma.engines.obstacles.cut_set import cut_set
from hcma.engines.obstacles.grinberg import grinberg
from hcma.engines.obstacles.parity import parity
from hcma.engines.obstacles.two_factor import two_factor
from hcma.engines.presolve.by_lp import by_lp
from hcma.engines.presolve.by_sat import by_sat
from hcma.engines.presolve.programme import Programme
from hcma.engines.reduce.tight import tight_sets
from hcma.engines.sat.engine import sat
from hcma.engines.sat.refinement import Refinement
from hcma.engines.shrink import finer, shrink
from hcma.graphs.generate.cayley import sigma_tau
from hcma.graphs.generate.classic import flower, petersen, planted, sheehan
from hcma.graphs.generate.geometric import planted_grid
from hcma.graphs.generate.obstructed import hidden_cut, inflated
from hcma.graphs.generate.planar import fullerene
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.strategies.portfolio import portfolio
from tests.brute import assert_cycle
from tests.engines.ticks import Ticks
from tests.planted import shuffled

ALLOWANCES = sorted({int(1.4**power) for power in range(-1, 60)})


def piece_of(graph):
    """Shuffled, and with each vertex of a digraph split by a forced edge."""
    if not graph.directed:
        return shuffled(random.Random(0), graph.n, graph.edges.tolist())[0]
    forced = [(2 * v, 2 * v + 1) for v in range(graph.n)]
    return shuffled(random.Random(0), 2 * graph.n, (2 * graph.edges + [1, 0]).tolist(), forced)[0]


def truncated(cubic):
    """Each vertex becomes a triangle, with a corner for each end of an edge."""
    corners = np.argsort(cubic.edges.ravel(), kind="stable").reshape(-1, 3)
    sides = np.stack([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 2)
    return Graph.from_edges(3 * cubic.n, np.concatenate([sides, np.arange(3 * cubic.n).reshape(-1, 2)]))


# All have a cycle. Most have very few, so that a search which skips anything is likely to skip them all.
SMALL = [
    *(petersen(15, 2), flower(7), sheehan(12), sheehan(15), planted_grid(6, 70, 0)),
    *(hidden_cut(3, 6, 0, hamiltonian=True), *(planted(36, 58, seed) for seed in range(3))),
]
DIRECTED = [sigma_tau(5)]
TIGHT = [inflated("dodecahedron", 4, 0), inflated("dodecahedron", 20, 0)]
NESTED = [truncated(truncated(petersen(9, 2)))]
LARGE = [fullerene(5), planted_grid(56, 70, 0)]  # on a small graph, an obstacle does not look at the memory


def deadline(engine, piece, context, k):
    return engine(piece, replace(context, deadline=Deadline(k * Ticks.TICK, clock=Ticks())))


def steps(engine, piece, context, k):
    return engine(piece, context, steps=k)


def states(engine, piece, context, k):
    return engine(piece, replace(context, settings=replace(context.settings, dp_states=k + 1)))


def memory(engine, piece, context, k):
    with patch.object(Context, "memory_left", lambda _: 100 * k):
        return engine(piece, context)


def looks(engine, piece, context, k):
    """The memory is gone once the engine has looked at it k times."""
    seen = itertools.count()
    with patch.object(Context, "memory_left", lambda _: 2**30 if next(seen) < k else -1):
        answer = engine(piece, context)
    return replace(answer, reason=f"with no memory, {answer.reason}") if next(seen) > k else answer


def conflicts(engine, piece, context, k):
    """The first slice to use up k + 1 conflicts is the last."""
    verdicts, set_budget, solve = [], Solver.conf_budget, Solver.solve_limited

    def solve_limited(solver):
        set_budget(solver, k + 1)
        verdicts.append(solve(solver))
        return verdicts[-1]

    with patch.object(Solver, "solve_limited", solve_limited):
        return engine(piece, replace(context, deadline=context.deadline.unless(lambda: None in verdicts)))


def patterns(engine, piece, context, k):
    """All but k + 2 vertices are offered as a gadget. Large ones have more covers than can be listed."""
    cluster = np.arange(max(2, piece.n - k - 2))
    gadget = gadget_of(piece, cluster)
    if gadget is None:
        return undecided("the cluster is no gadget")
    return engine(piece, context, gadgets=[gadget])


def backtracking(piece, context, steps=10**9):
    return backtrack(piece, steps)


def sat_on_patterns(piece, context, gadgets=None):
    gadgets = gadgets or [gadget_of(piece, np.unique(piece.edges[:3]))]
    return Refinement(piece, context.seed, gadgets).search(context)


def lookahead(piece, context, gadgets=()):
    network = network_of(piece, list(gadgets))
    return search_network(network, piece, context) if network else undecided("there is no network")


def shrinking(piece, context, engine=shrink, **budget):
    return engine(partial(backtracking, **budget), tight_sets(piece, context.deadline), piece, context)


def presolved(piece, context, solver=by_sat):
    return solver(Programme.of(piece, context.deadline), piece, context)


# Each engine, the graphs that give it work, and its budgets.
ENGINES = {
    "backtrack": (backtracking, SMALL + DIRECTED, [steps]),
    "dp": (partial(dynamic_programme, variant=0), SMALL, [deadline, steps, states, memory]),
    "rank 1": (partial(dynamic_programme, variant=1), SMALL, [steps]),
    "rank": (partial(dynamic_programme, variant=2), SMALL, [deadline, steps, states, memory]),
    "rank, with retries": (
        lambda piece, own: any_width(survey(piece, own), piece, own),
        SMALL[:1],
        [deadline, states, memory],
    ),
    "sat": (sat, SMALL + DIRECTED, [deadline, conflicts, memory]),
    "sat on patterns": (sat_on_patterns, SMALL, [deadline, conflicts, patterns]),
    "gadgets": (lookahead, SMALL + DIRECTED, [deadline, patterns]),
    "lp": (lp, SMALL, [deadline, looks]),
    "presolve": (presolved, SMALL[:2] + DIRECTED, [deadline, conflicts]),
    "presolve, lp": (partial(presolved, solver=by_lp), [sheehan(15)], [deadline]),
    "shrink": (shrinking, TIGHT, [deadline, steps]),
    "shrink, finer": (partial(shrinking, engine=finer), NESTED, [deadline, steps]),
    "two-factor": (two_factor, SMALL + LARGE, [deadline, memory]),
    "parity": (parity, DIRECTED, [deadline]),
    "colouring": (colouring, SMALL + LARGE, [deadline, looks]),
    "grinberg": (grinberg, SMALL + LARGE, [deadline, memory]),
    "cut-set": (cut_set, SMALL, [deadline]),
}


@pytest.mark.parametrize(
    ("name", "budget"), [(name, budget) for name, (_, _, budgets) in ENGINES.items() for budget in budgets]
)
def test_a_spent_budget_refutes_nothing(name, budget, context):
    engine, graphs, _ = ENGINES[name]
    stops = 0
    for graph in graphs:
        piece = piece_of(graph)
        unlimited = engine(piece, context())
        assert unlimited.status != "non-hamiltonian", graph.name
        for k in ALLOWANCES:
            try:
                answer = budget(engine, piece, context(), k)
            except OutOfTime:
                answer = undecided("out of time")
            assert answer.status != "non-hamiltonian", (graph.name, k, answer.reason)
            if answer.cycle is not None:
                assert_cycle(piece, answer.cycle)
            if answer.cycle is not None or answer.reason == unlimited.reason:
                break
            stops += 1
    assert stops, "the budget never ran out, so these graphs test nothing"


def test_every_engine_of_auto_that_certifies_has_a_row():
    assert {row.name for row in portfolio(sat) if row.certifies} <= set(ENGINES)
