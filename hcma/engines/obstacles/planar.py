"""Draws a graph in the plane, or finds that it is not planar, by the left-right test.

The criterion is de Fraysseix and Rosenstiehl's. The algorithm and its terms follow Brandes, "The left-right
planarity test", 2009.

A depth-first search directs each *tree edge* up, away from the root, and each *back edge* down, to an
ancestor. The *height* of a vertex is its distance from the root. The *return edges* of an edge e are the back
edges that end below its tail and either are e or start above it. The *lowpoint* of e is the lowest height at
which one of them ends. The graph is planar exactly if each back edge can be put on the left or the right of
the tree so that no two cross. The test makes three passes over the tree:

1. `orient` directs the edges, and finds their lowpoints.
2. `choose_sides` collects the constraints that put back edges on the same side or on opposite sides.
3. `rotations` turns the sides into an order of the edges around each vertex.

Each pass is a loop and not a recursion, since the tree may be very deep. An edge is a row of `graph.edges`,
and -1 stands for no edge. Each array by edge has a spare last entry, so that writing to index -1 is harmless.
"""

from array import array
from dataclasses import dataclass

from hcma.core.graph import Graph, adjacency
from hcma.runtime.deadline import Deadline

_NONE = -1
_ROOT = 0
_LEFT = -1
_RIGHT = 1
_STEPS_BETWEEN_DEADLINE_CHECKS = 1024


def rotation_system(graph: Graph, deadline: Deadline) -> list[list[int]] | None:
    """Return each vertex's neighbours in clockwise order, if the graph is connected and planar."""
    if graph.m > 3 * graph.n - 6:  # By Euler's formula, a planar graph has no more edges.
        return None
    test = _LeftRightTest(graph, deadline)
    if test.orient() and test.choose_sides():
        return test.rotations()
    return None


def _filled(value: int, size: int) -> "array[int]":
    return array("i", [value]) * size


@dataclass(slots=True)
class _Interval:
    """Back edges that must all lie on one side. `reference` links them from `high` down to `low`."""

    low: int = _NONE
    high: int = _NONE


class _LeftRightTest:
    """The state of the test on one graph.

    Attributes
    ----------
    height, parent_edge, outgoing
        For each vertex: its height, the tree edge that leads to it, and the edges that leave it.
    tail, head
        For each edge: the vertex where it starts, and the vertex where it ends.
    lowpoint, second_lowpoint, lowpoint_edge
        For each edge: the two lowest heights that its return edges reach, and a return edge that reaches the
        lowest. The height of its own tail stands in for those that do not exist.
    reference, side
        An edge with a reference lies on the same side as that edge if its `side` is 1, and on the opposite
        side if it is -1. For an edge without a reference, `side` is _LEFT or _RIGHT.
    conflict_pairs
        A stack of pairs of intervals. The two intervals of a pair must lie on opposite sides.
    """

    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        self.graph = graph
        self.deadline = deadline
        self.steps = 0

        self.height = _filled(_NONE, graph.n)
        self.parent_edge = _filled(_NONE, graph.n)
        self.outgoing: list[list[int]] = []

        size = graph.m + 1
        self.tail = _filled(_NONE, size)
        self.head = _filled(_NONE, size)
        self.lowpoint = _filled(0, size)
        self.second_lowpoint = _filled(0, size)
        self.lowpoint_edge = _filled(_NONE, size)
        self.reference = _filled(_NONE, size)
        self.side = _filled(_RIGHT, size)
        self.conflict_pairs: list[tuple[_Interval, _Interval]] = []

    def _count_step(self) -> None:
        self.steps += 1
        if self.steps % _STEPS_BETWEEN_DEADLINE_CHECKS == 0:
            self.deadline.check()

    def _nesting_depth(self, e: int) -> int:
        """Order the edges that leave a vertex from the outermost to the innermost.

        An edge that returns lower must enclose one that returns higher. Between edges with equal lowpoints,
        one that also returns to a second height must lie inside.
        """
        returns_twice = self.second_lowpoint[e] < self.height[self.tail[e]]
        return 2 * self.lowpoint[e] + returns_twice

    def orient(self) -> bool:
        """Direct the edges, find their lowpoints, and sort them. Say whether the graph is connected."""
        # Python indexes the memory views of these arrays faster than the arrays themselves.
        start, neighbour, edge = (column.data for column in adjacency(self.graph))
        height = self.height
        parent_edge = self.parent_edge
        lowpoint = self.lowpoint
        second_lowpoint = self.second_lowpoint

        next_position = array("q", start.tobytes())
        height[_ROOT] = 0
        v = _ROOT
        while True:
            self._count_step()
            if next_position[v] < start[v + 1]:
                w = neighbour[next_position[v]]
                e = edge[next_position[v]]
                next_position[v] += 1
                if self.tail[e] != _NONE:
                    continue
                self.tail[e] = v
                self.head[e] = w
                lowpoint[e] = second_lowpoint[e] = height[v]
                if height[w] == _NONE:
                    parent_edge[w] = e
                    height[w] = height[v] + 1
                    v = w
                    continue
                lowpoint[e] = height[w]
            elif v == _ROOT:
                break
            else:
                e = parent_edge[v]
                v = self.tail[e]

            # The edge e, which leaves v, is finished. Its lowpoints count for the edge that leads to v.
            parent = parent_edge[v]
            if lowpoint[e] < lowpoint[parent]:
                second_lowpoint[parent] = min(lowpoint[parent], second_lowpoint[e])
                lowpoint[parent] = lowpoint[e]
            elif lowpoint[e] == lowpoint[parent]:
                second_lowpoint[parent] = min(second_lowpoint[parent], second_lowpoint[e])
            else:
                second_lowpoint[parent] = min(second_lowpoint[parent], lowpoint[e])

        for v in range(self.graph.n):
            self._count_step()
            leaving = [e for e in edge[start[v] : start[v + 1]] if self.tail[e] == v]
            self.outgoing.append(sorted(leaving, key=self._nesting_depth))
        return _NONE not in height

    def choose_sides(self) -> bool:
        """Collect the constraints on the sides of the back edges, and say whether they can all be met."""
        edges_taken = [0] * self.graph.n
        stack_size_before = _filled(0, self.graph.m)
        v = _ROOT
        while True:
            self._count_step()
            if edges_taken[v] < len(self.outgoing[v]):
                e = self.outgoing[v][edges_taken[v]]
                edges_taken[v] += 1
                stack_size_before[e] = len(self.conflict_pairs)
                if e == self.parent_edge[self.head[e]]:
                    v = self.head[e]
                    continue
                self.lowpoint_edge[e] = e
                self.conflict_pairs.append((_Interval(), _Interval(e, e)))
            elif v == _ROOT:
                return True
            else:
                e = self.parent_edge[v]
                v = self.tail[e]
                self._finish_tree_edge(e)

            # The edge e, which leaves v, is finished. Its return edges must fit with those of earlier edges.
            has_return_edges = self.lowpoint[e] < self.height[v]
            if has_return_edges:
                parent = self.parent_edge[v]
                if edges_taken[v] == 1:
                    self.lowpoint_edge[parent] = self.lowpoint_edge[e]
                elif not self._add_constraints(e, parent, stack_size_before[e]):
                    return False

    def _add_constraints(self, e: int, parent: int, stack_size_before: int) -> bool:
        """Put e's return edges opposite the earlier ones that they would cross. Say if that is possible."""
        pairs = self.conflict_pairs
        left = _Interval()
        right = _Interval()

        # All of e's own return edges must lie on one side, which is taken to be the right.
        while len(pairs) > stack_size_before:
            one, other = pairs.pop()
            if one.high != _NONE and other.high != _NONE:
                return False
            interval = one if one.high != _NONE else other
            if self.lowpoint[interval.low] > self.lowpoint[parent]:
                self._append_below(right, interval)
            else:
                self.reference[interval.low] = self.lowpoint_edge[parent]

        # Earlier return edges that end above e's lowpoint must lie on the left.
        while pairs and (self._conflicts(pairs[-1][0], e) or self._conflicts(pairs[-1][1], e)):
            conflicting, other = pairs.pop()
            if self._conflicts(other, e):
                conflicting, other = other, conflicting
            if self._conflicts(other, e):
                return False
            self._append_below(right, other)
            self._append_below(left, conflicting)

        if left.high != _NONE or right.high != _NONE:
            pairs.append((left, right))
        return True

    def _conflicts(self, interval: _Interval, e: int) -> bool:
        return interval.high != _NONE and self.lowpoint[interval.high] > self.lowpoint[e]

    def _append_below(self, interval: _Interval, lower: _Interval) -> None:
        if lower.high == _NONE:
            return
        if interval.high == _NONE:
            interval.high = lower.high
        self.reference[interval.low] = lower.high
        interval.low = lower.low

    def _finish_tree_edge(self, e: int) -> None:
        """Drop the back edges that end at the tail of the tree edge e, since they cannot cross later ones."""
        pairs = self.conflict_pairs
        tail = self.tail[e]

        # A whole pair goes if even the lowest edges of its intervals end there.
        while pairs and all(each.low == _NONE or self.head[each.low] == tail for each in pairs[-1]):
            left, _ = pairs.pop()
            self.side[left.low] = _LEFT
        if not pairs:
            return

        # The next pair loses its highest edges. An interval that becomes empty stays opposite the other.
        left, right = pairs[-1]
        for interval, opposite in ((left, right), (right, left)):
            while interval.high != _NONE and self.head[interval.high] == tail:
                interval.high = self.reference[interval.high]
            if interval.high == _NONE and interval.low != _NONE:
                self.reference[interval.low] = opposite.low
                self.side[interval.low] = -1
                interval.low = _NONE

        # A tree edge lies on the side of its highest return edge.
        if self.lowpoint[e] < self.height[tail]:
            left_is_higher = right.high == _NONE or self._conflicts(left, right.high)
            self.reference[e] = left.high if left_is_higher else right.high

    def _resolve_side(self, e: int) -> int:
        """Return _LEFT or _RIGHT for an edge, and settle the side of each edge on its chain of references."""
        self._count_step()
        chain = [e]
        while self.reference[chain[-1]] != _NONE:
            chain.append(self.reference[chain[-1]])
        for link in reversed(chain[:-1]):
            self.side[link] *= self.side[self.reference[link]]
            self.reference[link] = _NONE
        return self.side[e]

    def rotations(self) -> list[list[int]]:
        """Return the neighbours of each vertex in clockwise order.

        The parent comes first, and then the edges that leave the vertex, from left to right. Each tree edge
        has on either side of it the back edges that come down to the vertex from its branch on that side.
        """
        for leaving in self.outgoing:
            leaving.sort(key=lambda e: self._resolve_side(e) * self._nesting_depth(e))
        arriving = self._arriving_back_edges()

        around = []
        for v, leaving in enumerate(self.outgoing):
            self._count_step()
            neighbours = [] if v == _ROOT else [self.tail[self.parent_edge[v]]]
            for e in leaving:
                neighbours += reversed(arriving.get((e, _LEFT), ()))
                neighbours.append(self.head[e])
                neighbours += reversed(arriving.get((e, _RIGHT), ()))
            around.append(neighbours)
        return around

    def _arriving_back_edges(self) -> dict[tuple[int, int], list[int]]:
        """For each tree edge and side, list the tails of the back edges that return beside it to its tail."""
        arriving: dict[tuple[int, int], list[int]] = {}
        edges_taken = [0] * self.graph.n
        v = _ROOT
        while v != _ROOT or edges_taken[v] < len(self.outgoing[v]):
            self._count_step()
            if edges_taken[v] == len(self.outgoing[v]):
                v = self.tail[self.parent_edge[v]]
                continue
            e = self.outgoing[v][edges_taken[v]]
            edges_taken[v] += 1
            w = self.head[e]
            if e == self.parent_edge[w]:
                v = w
            else:
                branch = self.outgoing[w][edges_taken[w] - 1]  # The search left the ancestor w by this edge.
                arriving.setdefault((branch, self.side[e]), []).append(v)
        return arriving
