"""A drawing in the plane, by de Fraysseix and Rosenstiehl's left-right criterion, in Brandes' formulation.

A depth-first search directs tree edges up and back edges down. The graph is planar if each back edge can
return on the left or the right of the tree without a crossing. Edges are rows of `graph.edges`, and -1 is
none. Every array by edge has a spare last place, so that writing to "none" is harmless.
"""

from array import array
from dataclasses import dataclass

from hcma.core.graph import Graph, adjacency
from hcma.runtime.deadline import Deadline


def rotation_system(graph: Graph, deadline: Deadline) -> list[list[int]] | None:
    """Each vertex's neighbours in clockwise order; None unless the graph is connected and planar."""
    if graph.m > 3 * graph.n - 6:
        return None
    drawing = _Drawing(graph, deadline)
    return drawing.rotations() if drawing.orient() and drawing.choose_sides() else None


def _filled(value: int, size: int) -> "array[int]":
    return array("i", [value]) * size


@dataclass(slots=True)
class _Interval:
    """Back edges that must return on one side, chained by `same` from the highest to the lowest."""

    low: int = -1
    high: int = -1


class _Drawing:
    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        self.graph, self.deadline, self.steps = graph, deadline, 0
        self.height, self.stem = _filled(-1, graph.n), _filled(-1, graph.n)  # stem: the tree edge in
        self.out: list[list[int]] = []
        size = graph.m + 1
        self.tail, self.head = _filled(-1, size), _filled(-1, size)
        self.low, self.second = _filled(0, size), _filled(0, size)  # the two lowest heights returned to
        self.lowest = _filled(-1, size)  # the back edge that returns to `low`
        self.same, self.side = _filled(-1, size), _filled(1, size)  # on same[e]'s side, or else -1
        self.pairs: list[list[_Interval]] = []  # each is a left and a right that conflict

    def _step(self) -> None:
        self.steps += 1
        if self.steps % 1024 == 0:
            self.deadline.check()

    def _nesting(self, e: int) -> int:
        return 2 * self.low[e] + (self.second[e] < self.height[self.tail[e]])

    def orient(self) -> bool:
        """Direct the edges and find their low points. Returns whether the graph is connected."""
        start, neighbour, edge = (column.data for column in adjacency(self.graph))
        height, stem, low, second = self.height, self.stem, self.low, self.second
        cursor, v, height[0] = array("q", start.tobytes()), 0, 0
        while True:
            self._step()
            if cursor[v] < start[v + 1]:
                w, e = neighbour[cursor[v]], edge[cursor[v]]
                cursor[v] += 1
                if self.tail[e] >= 0:
                    continue
                self.tail[e], self.head[e], low[e], second[e] = v, w, height[v], height[v]
                if height[w] < 0:
                    stem[w], height[w], v = e, height[v] + 1, w
                    continue
                low[e] = height[w]
            elif v == 0:
                break
            else:
                e = stem[v]
                v = self.tail[e]
            below = stem[v]
            if low[e] < low[below]:
                low[below], second[below] = low[e], min(low[below], second[e])
            else:
                second[below] = min(second[below], second[e] if low[e] == low[below] else low[e])
        for v in range(self.graph.n):
            self._step()
            leaving = [e for e in edge[start[v] : start[v + 1]] if self.tail[e] == v]
            self.out.append(sorted(leaving, key=self._nesting))
        return min(height) >= 0

    def choose_sides(self) -> bool:
        cursor, bottom, v = [0] * self.graph.n, _filled(0, self.graph.m), 0
        while True:
            self._step()
            if cursor[v] < len(self.out[v]):
                e = self.out[v][cursor[v]]
                cursor[v] += 1
                bottom[e] = len(self.pairs)
                if e == self.stem[self.head[e]]:
                    v = self.head[e]
                    continue
                self.lowest[e] = e
                self.pairs.append([_Interval(), _Interval(e, e)])
            elif v == 0:
                return True
            else:
                e = self.stem[v]
                v = self.tail[e]
                self._retreat(e)
            if self.low[e] < self.height[v]:
                if cursor[v] == 1:
                    self.lowest[self.stem[v]] = self.lowest[e]
                elif not self._constrain(e, self.stem[v], bottom[e]):
                    return False

    def _constrain(self, e: int, stem: int, bottom: int) -> bool:
        """Put e's back edges on the right, and the earlier ones that they would cross on the left."""
        pairs, left, right = self.pairs, _Interval(), _Interval()
        while len(pairs) > bottom:
            one, other = pairs.pop()
            if one.high >= 0 and other.high >= 0:
                return False
            one = one if one.high >= 0 else other
            if self.low[one.low] > self.low[stem]:
                self._extend(right, one)
            else:
                self.same[one.low] = self.lowest[stem]
        while pairs and (self._crosses(pairs[-1][0], e) or self._crosses(pairs[-1][1], e)):
            one, other = pairs.pop()
            if self._crosses(other, e):
                one, other = other, one
            if self._crosses(other, e):
                return False
            self._extend(right, other)
            self._extend(left, one)
        if left.high >= 0 or right.high >= 0:
            pairs.append([left, right])
        return True

    def _crosses(self, interval: _Interval, e: int) -> bool:
        return interval.high >= 0 and self.low[interval.high] > self.low[e]

    def _extend(self, interval: _Interval, lower: _Interval) -> None:
        if lower.high >= 0:
            if interval.high < 0:
                interval.high = lower.high
            self.same[interval.low], interval.low = lower.high, lower.low

    def _retreat(self, e: int) -> None:
        """Going down the tree edge e, drop the back edges that end at its foot."""
        pairs, foot = self.pairs, self.tail[e]
        while pairs and all(one.low < 0 or self.head[one.low] == foot for one in pairs[-1]):
            self.side[pairs.pop()[0].low] = -1
        if not pairs:
            return
        left, right = pairs[-1]
        for one, other in ((left, right), (right, left)):
            while one.high >= 0 and self.head[one.high] == foot:
                one.high = self.same[one.high]
            if one.high < 0 and one.low >= 0:
                self.same[one.low], self.side[one.low], one.low = other.low, -1, -1
        if self.low[e] < self.height[foot]:
            left_higher = left.high >= 0 and (right.high < 0 or self.low[left.high] > self.low[right.high])
            self.same[e] = left.high if left_higher else right.high

    def _settled_side(self, e: int) -> int:
        self._step()
        chain = [e]
        while self.same[chain[-1]] >= 0:
            chain.append(self.same[chain[-1]])
        for link in reversed(chain[:-1]):
            self.side[link] *= self.side[self.same[link]]
            self.same[link] = -1
        return self.side[e]

    def rotations(self) -> list[list[int]]:
        """Around a vertex: its parent, then each edge out, between the back edges from that branch."""
        for leaving in self.out:
            leaving.sort(key=lambda e: self._settled_side(e) * self._nesting(e))
        around: list[list[int]] = []
        returning: dict[tuple[int, int], list[int]] = {}  # by tree edge and side
        cursor, v = [0] * self.graph.n, 0
        while v or cursor[v] < len(self.out[v]):
            self._step()
            if cursor[v] == len(self.out[v]):
                v = self.tail[self.stem[v]]
                continue
            e = self.out[v][cursor[v]]
            cursor[v] += 1
            if e == self.stem[w := self.head[e]]:
                v = w
            else:
                returning.setdefault((self.out[w][cursor[w] - 1], self.side[e]), []).append(v)
        for v, leaving in enumerate(self.out):
            self._step()
            around.append([self.tail[self.stem[v]]] if v else [])
            for e in leaving:
                around[v] += [
                    *returning.get((e, -1), [])[::-1],
                    self.head[e],
                    *returning.get((e, 1), [])[::-1],
                ]
        return around
