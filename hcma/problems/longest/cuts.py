"""Finds inequalities that every better answer satisfies and a fractional point does not.

A point has a value x for each edge of a part's closed graph, and then a value y for each vertex, which says
how often the cycle visits it. The cuts are the `lp` engine's, for a cycle that may miss vertices. Blossoms
hold as they are. For a set S, a member i and a root r outside S, the subtour cut becomes

    x(edges that leave S) >= 2 y[i] + 2 y[r] - 2,

since a cycle through both i and r leaves S twice. The term 2 y[r] - 2 can be left out, which makes the cut
stronger, if every better answer has a vertex outside S. That is so if the root is the hub of a path or a
cover, and if S is too small to hold a better cycle.

By the degree equations, the left side equals 2 y(S) - 2 x(edges inside S). Each cut is written in the form
that has fewer entries.
"""

from typing import NamedTuple

import numpy as np

from hcma.engines.lp.cuts import as_rows, blossoms
from hcma.engines.lp.highs import TOLERANCE, Rows
from hcma.engines.lp.subtours import MIN_VIOLATION, VertexSets, incidences, light_sets
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.part import Part
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline

# The thresholds of `blossoms`. Each gives other handles.
_HANDLE_THRESHOLDS = (TOLERANCE, 0.3)

# The sum of a set's cuts has the size of the set as a coefficient, so it is made only up to this size.
_MAX_SUMMED_SIZE = 200


def violated_cuts(part: Part, point: Array, deadline: Deadline) -> Rows:
    """Cuts that the point violates. If it is whole and has several cycles, there is always one."""
    graph = part.closed
    cuts = _subtour_cuts(part, point, deadline)

    can_be_tooth = np.ones(graph.m, np.bool_)
    if part.is_cover:  # a cover may use an edge to the hub twice
        can_be_tooth = graph.edges.max(axis=1) < part.graph.n

    for threshold in _HANDLE_THRESHOLDS:
        found = blossoms(graph, point[: graph.m], threshold, can_be_tooth)
        if found:
            cuts = cuts.followed_by(as_rows(found))

    return cuts.only(cuts.surplus(point) < -MIN_VIOLATION)


def _subtour_cuts(part: Part, point: Array, deadline: Deadline) -> Rows:
    """Return the cuts of the sets whose leaving edges have little value. Not all of them need be violated."""
    graph = part.closed
    x = point[: graph.m]
    y = point[graph.m :]

    root = _root(part, x, y)
    most_visited_first = np.argsort(-y.round(2), kind="stable")
    sets, sources = light_sets(graph, x, y, root, most_visited_first, deadline)

    sizes = np.bincount(sets.owner, minlength=sets.size)
    needs_root = np.zeros(sets.size, np.bool_) if part.question.path else sizes > part.to_beat
    writer = _SubtourRows(graph.m, sets, _left_sides(part, sets, sizes), root, needs_root)

    cuts = writer.summed_over(sets.member == sources[sets.owner])
    if part.is_cover:  # every y is 1, so all members of a set give the same cut
        return cuts

    # With the cut for its source alone, the next point would keep the set and only miss that vertex.
    sums = writer.summed_over(np.ones(len(sets.member), np.bool_))
    return cuts.followed_by(sums.only((sizes > 2) & (sizes <= _MAX_SUMMED_SIZE)))


def _root(part: Part, x: Array, y: Array) -> int:
    """The hub if there is one. Otherwise a much visited vertex, with ties going to a large component."""
    graph = part.closed
    if part.question.path:
        return graph.n - 1

    component = parts(graph.n, graph.edges[x > TOLERANCE])
    component_visits = np.bincount(component, y)[component]
    return int((y + 0.1 * component_visits / graph.n).argmax())


class _LeftSides(NamedTuple):
    """The edges on the left side of each set's cut: `edge[i]` is one for the set `owner[i]`."""

    owner: Ints
    edge: Ints
    is_inner_form: Bools  # for each set, whether those are the edges inside it, and not those that leave it


def _left_sides(part: Part, sets: VertexSets, sizes: Ints) -> _LeftSides:
    """Choose for each set the form of its cut that has fewer entries."""
    incident = incidences(part.closed, sets)
    is_leaving = ~incident.is_inside
    is_inner = incident.is_inside & (incident.vertex < incident.neighbour)  # each edge from one of its ends

    leaving_count = np.bincount(incident.owner[is_leaving], minlength=sets.size)
    inner_count = np.bincount(incident.owner[is_inner], minlength=sets.size)
    is_inner_form = inner_count + sizes < leaving_count

    is_entry = np.where(is_inner_form[incident.owner], is_inner, is_leaving)
    return _LeftSides(incident.owner[is_entry], incident.edge[is_entry], is_inner_form)


class _SubtourRows(NamedTuple):
    """Writes one row for each set."""

    first_y: int  # the column of vertex 0
    sets: VertexSets
    left: _LeftSides
    root: int
    needs_root: Bools  # for each set, whether its cut has the term 2 y[root] - 2

    def summed_over(self, is_chosen: Bools) -> Rows:
        """For each set, the sum of its cuts for the members i that a mask over `sets.member` chooses."""
        sets = self.sets
        left = self.left
        summands = np.bincount(sets.owner[is_chosen], minlength=sets.size)

        # One cut has 1 on each leaving edge; or, in the inner form, -2 on each inner edge and 2 on each y.
        edge_values = np.where(left.is_inner_form, -2 * summands, summands)[left.owner]
        member_values = np.where(left.is_inner_form, 2 * summands, 0)[sets.owner]

        # The terms 2 y[i] and 2 y[root] move to the left side.
        member_values[is_chosen] -= 2
        has_entry = member_values != 0
        member_columns = self.first_y + sets.member[has_entry]

        rooted = np.flatnonzero(self.needs_root)
        root_columns = np.full(len(rooted), self.first_y + self.root)

        return Rows(
            row=np.concatenate([left.owner, sets.owner[has_entry], rooted]),
            column=np.concatenate([left.edge, member_columns, root_columns]),
            value=np.concatenate([edge_values, member_values[has_entry], -2 * summands[rooted]]),
            right_side=np.where(self.needs_root, -2 * summands, 0),
        )
