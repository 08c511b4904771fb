"""The schedule of the local search: ever longer runs, each of which starts again from the best answer.

A run is simulated annealing. Its *odds* say how seldom a move may lose an edge, and they rise during the run.
No one temperature suits all graphs, so several kinds of run take turns.
"""

import itertools
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.core.protocol import Context
from hcma.problems.longest.local_search.cover_moves import improve_cover
from hcma.problems.longest.local_search.cycle_moves import improve_cycle
from hcma.problems.longest.local_search.slots import ODDS_SCALE, State, new_state, steps_in
from hcma.problems.longest.part import Part, ports
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import random_state


class _RunKind(NamedTuple):
    first_odds: float
    last_odds: float
    length: int = 1  # relative to the other kinds
    follows_relaxation: bool = False  # whether it keeps to the edges that the linear relaxation uses


_RUN_KINDS = (
    _RunKind(300, 3000),
    _RunKind(30, 300, follows_relaxation=True),
    _RunKind(8, 100),
    _RunKind(8, 100, follows_relaxation=True),
    _RunKind(2.5, 9, length=10),  # Graphs that are made of gadgets need such a long, hot run.
)

# Each run is this factor longer than the one before, and has one more stage for so many vertices.
_RUN_GROWTH = 1.12
_VERTICES_PER_STAGE = 300

# The work of one call to a kernel grows with the edges, up to a limit that keeps stopping points frequent.
_WORK_PER_EDGE = 200
_MAX_WORK = 1_000_000

# The relaxation counts as using an edge if it gives it more than this value.
_MIN_RELAXED_VALUE = 0.01


def local_search(part: Part, context: Context) -> None:
    """Offer the part better and better answers, until its gap is closed."""
    graph = part.graph if part.is_cover else part.closed
    if _has_too_many_forced_edges(graph):
        return

    hub = part.graph.n if graph.n > part.graph.n else -1
    random = random_state(context.seed)

    for number, kind in enumerate(itertools.cycle(_RUN_KINDS)):
        state = new_state(graph, _starting_steps(part, graph), hub, part.is_cover, random)
        if kind.follows_relaxation and part.point is not None:
            state = _near_relaxation(state, graph, part.closed, part.point)

        stages = int(kind.length * (1 + graph.n / _VERTICES_PER_STAGE) * _RUN_GROWTH**number)
        _run(part, graph, state, np.geomspace(kind.first_odds, kind.last_odds, stages), context)
        if not part.is_open:
            return


def _run(part: Part, graph: Graph, state: State, odds_of_stages: Array, context: Context) -> None:
    """Go through the stages of one run. A stage is repeated for as long as it improves the answer."""
    improve = improve_cover if part.is_cover else improve_cycle
    work = min(_MAX_WORK, _WORK_PER_EDGE * graph.m)
    hub_edges = 2 if state.hub >= 0 else 0  # The kernel counts these, and the part does not.
    best = state.mate.copy()

    for odds in odds_of_stages.tolist():
        has_improved = True
        while has_improved:
            context.deadline.check()
            record = part.score + hub_edges
            goal = part.bound + hub_edges
            has_improved = improve(state, best, int(ODDS_SCALE * odds), record, goal, work)

            if has_improved:
                part.offer(steps_in(best))
                context.progress.reach(graph.n - part.score)
            if not part.is_open:
                return


def _has_too_many_forced_edges(graph: Graph) -> bool:
    """Whether some port has more forced edges than slots."""
    forced_at_port = np.bincount(ports(graph).edges[graph.forced].ravel(), minlength=1)
    return bool(forced_at_port.max() > (1 if graph.directed else 2))


def _starting_steps(part: Part, graph: Graph) -> Ints:
    """Return the best answer, closed through the hub if `graph` has one. Without one, the forced edges."""
    steps = part.graph.edges[part.best_edges]
    if not len(steps):
        return graph.edges[graph.forced]

    hub = part.graph.n
    if graph.n == hub:
        return steps

    first, last = np.flatnonzero(np.bincount(steps.ravel()) == 1)
    if first not in steps[:, 0]:  # A directed path starts at the tail of an arc.
        first, last = last, first
    return np.concatenate([steps, [(hub, first), (last, hub)]])


def _near_relaxation(state: State, graph: Graph, closed: Graph, point: Array) -> State:
    """Let the moves use only the edges of the current answer, and those of the relaxation's point."""
    relaxed = closed.edges[point[: closed.m] > _MIN_RELAXED_VALUE]
    relaxed = relaxed[relaxed.max(axis=1) < graph.n]  # The local search for a cover has no hub.

    edges = np.concatenate([relaxed, steps_in(state.mate)])
    subgraph = Graph.from_edges(graph.n, edges, directed=graph.directed)
    start, neighbour, _ = adjacency(ports(subgraph))
    return state._replace(start=start, neighbour=neighbour)
