"""Inequalities that every better answer satisfies, and a fractional point does not.

A point has x for each edge of a part's closed graph, and then y for each vertex: how often it is visited.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import adjacency
from hcma.engines.lp.cuts import TOLERANCE
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.part import Part
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import RUN, Deadline
from hcma.runtime.kernels import kernel, stopped
from hcma.runtime.stopping import stoppable

_VIOLATION = 0.02
_SUMMED = 200  # vertices of a set, since a sum has that number as a coefficient
_BRIEF_EDGES = 20_000  # the flows in such a graph are not worth a thread


class Rows(NamedTuple):
    """Row r says that the sum of `value * point[column]` over its entries is at least `least[r]`.

    Sparse matrices of scipy would cost more to make than a small programme does to solve.
    """

    row: Ints
    column: Ints
    value: Ints
    least: Ints

    def surplus(self, point: Array) -> Array:
        return np.bincount(self.row, self.value * point[self.column], len(self.least)) - self.least

    def only(self, kept: Bools) -> "Rows":
        held = kept[self.row]
        return Rows(
            (kept.cumsum() - 1)[self.row[held]], self.column[held], self.value[held], self.least[kept]
        )

    def then(self, more: "Rows") -> "Rows":
        return Rows(*map(np.append, self, more._replace(row=more.row + len(self.least))))


def violated(part: Part, point: Array, deadline: Deadline) -> Rows:
    """If the point is whole and has several cycles, there is a cut."""
    cuts = _subtours(part, point, deadline)
    for threshold in (TOLERANCE, 0.3):
        cuts = cuts.then(_blossoms(part, point, threshold))
    return cuts.only(cuts.surplus(point) < -_VIOLATION)


def _subtours(part: Part, point: Array, deadline: Deadline) -> Rows:
    """A cycle through i in a set, and a root outside, crosses twice: x(crossing) >= 2 (y_i + y_root - 1).

    The root's term goes if it is the hub, or if the set is too small to hold a better cycle. The sum of
    these cuts over all i in the set is given too, or the next point would just do without i.
    """
    graph, n, m = part.closed, part.closed.n, part.closed.m
    (start, neighbour, edge), x, y = adjacency(graph), point[:m], point[m:]
    piece, root = parts(n, graph.edges[x > TOLERANCE]), n - 1
    if not part.question.path:
        root = int((y + 0.1 * np.bincount(piece, y)[piece] / n).argmax())
    used = np.append(False, x[edge] > TOLERANCE)
    support = used.cumsum()[start], neighbour[used[1:]], edge[used[1:]]
    arguments = *support, x, y, np.argsort(-y.round(2), kind="stable"), root
    if m <= _BRIEF_EDGES:
        held, inner = _light_sets(*arguments, np.full(1, RUN, np.int8))
    else:
        held, inner = stoppable(_light_sets, deadline, *arguments)
    (owner, member), sets = held.T, np.arange(len(inner))
    degree, size = np.diff(start)[member], np.bincount(owner, minlength=len(sets))
    at = np.arange(degree.sum()) + np.repeat(start[member] - degree.cumsum() + degree, degree)
    row = np.repeat(owner, degree)
    inside = np.isin(row * n + neighbour[at], owner * n + member)
    # By the degree equations, the same cut can be written on what lies inside. That may be far less.
    turned = np.bincount(row, 1 - 1.5 * inside, len(sets)) > size
    edges = np.where(turned[row], inside & (neighbour[at] > np.repeat(member, degree)), ~inside)
    roomy = (size > part.to_beat) & (not part.question.path)

    def summed(over: Bools) -> Rows:
        weight = np.bincount(owner[over], minlength=len(sets))
        visits = 2 * (weight * turned)[owner] - 2 * over
        return Rows(
            np.concatenate([row[edges], owner[visits != 0], sets[roomy]]),
            np.concatenate([edge[at[edges]], m + member[visits != 0], np.full(roomy.sum(), m + root)]),
            np.concatenate(
                [(weight * (1 - 3 * turned))[row[edges]], visits[visits != 0], -2 * weight[roomy]]
            ),
            -2 * weight * roomy,
        )

    single = summed(member == inner[owner])
    if part.is_cover:
        return single
    return single.then(summed(member >= 0).only((size > 2) & (size <= _SUMMED)))


def _blossoms(part: Part, point: Array, threshold: float) -> Rows:
    """A handle is crossed an even number of times, so not at exactly an odd number of teeth."""
    graph, x = part.closed, point[: part.closed.m]
    u, v = graph.edges.T
    can_bite = np.maximum(u, v) < graph.n - part.is_cover  # a cover may use a spoke twice
    is_tooth = can_bite & (x > 0.5)
    handle = parts(graph.n, graph.edges[can_bite & (np.minimum(x, 1 - x) > threshold)])
    crosses = np.flatnonzero(handle[u] != handle[v])
    owners, edges = handle[graph.edges[crosses]].ravel(), np.repeat(crosses, 2)
    teeth = np.bincount(owners[is_tooth[edges]], minlength=graph.n)
    return Rows(owners, edges, 1 - 2 * is_tooth[edges], 1 - teeth).only(teeth % 2 == 1)


@kernel
def _light_sets(
    start: Ints, neighbour: Ints, edge: Ints, x: Array, y: Array, order: Ints, root: int, stop: Array
) -> tuple[Ints, Ints]:
    """Each vertex in turn sends 2y to the sink, and then joins it. If it cannot, the set it reaches is light.

    Returns pairs of a set's number and a member, and the vertex that each set grew from.
    """
    n, held, inner, stamp = len(y), [0][:0], [0][:0], 0
    sink, spent = np.zeros(n, np.bool_), np.zeros(n, np.int64)
    seen, queue, before, by = np.zeros((4, n), np.int64)
    flow, flowed = np.zeros(len(x)), np.full(len(x), -1)  # towards the higher vertex; and for which source
    sink[root] = True
    for source in order:
        missing = 2 * y[source]
        if sink[source] or spent[source] or stopped(stop):
            continue
        while missing > _VIOLATION:
            stamp += 1
            queue[0], seen[source], done, queued, goal = source, stamp, 0, 1, -1
            while done < queued and goal < 0:
                v = queue[done]
                done += 1
                for i in range(start[v], start[v + 1]):
                    w, e = neighbour[i], edge[i]
                    if flowed[e] != source:
                        flow[e], flowed[e] = 0, source
                    if seen[w] != stamp and x[e] - (flow[e] if v < w else -flow[e]) > TOLERANCE:
                        seen[w], before[w], by[w], queue[queued] = stamp, v, e, w
                        queued += 1
                        goal = w if sink[w] else goal
            if goal < 0:
                for v in queue[:queued]:
                    held += [len(inner), v]
                    spent[v] = 1
                inner.append(source)
                break
            more, w = missing, goal
            while w != source:
                more, w = min(more, x[by[w]] - (flow[by[w]] if before[w] < w else -flow[by[w]])), before[w]
            while goal != source:
                flow[by[goal]] += more if before[goal] < goal else -more
                goal = before[goal]
            missing -= more
        sink[source] = True
    return np.array(held).reshape(-1, 2), np.array(inner)
