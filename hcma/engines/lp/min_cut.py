"""Light cuts of a weighted graph, found by merging pairs of vertices that the lightest cut need not part."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

from hcma.runtime.deadline import Deadline

_ROUNDING = 1e-9


def light_sets(
    edges: list[list[int]], weights: list[float], limit: float, deadline: Deadline
) -> Iterator[list[int]]:
    """Some sets of a connected graph whose edges out weigh under `limit`: at least one, if there is any.

    No single vertex may be such a set.
    """
    graph = _Shrinking(edges, weights)
    near, waiting = graph.near, list(graph.near)
    spent: set[int] = set()  # these hold a set already given; larger ones would be much the same cut
    while len(near) > 2:
        if len(waiting) % 256 == 0:
            deadline.check()
        if waiting:
            pairs = graph.dominated(waiting.pop())
        elif spent:
            return
        else:
            pairs = graph.inseparable(limit, deadline)
        for u, v in pairs:
            if u in near and v in near and len(near) > 2:
                waiting.append(merged := graph.merge(u, v))
                if u in spent or v in spent:
                    spent.add(merged)
                elif graph.degree[merged] < limit:
                    spent.add(merged)
                    yield graph.members[merged]


class _Shrinking:
    def __init__(self, edges: list[list[int]], weights: list[float]) -> None:
        self.near: dict[int, dict[int, float]] = defaultdict(dict)
        for (u, v), weight in zip(edges, weights, strict=True):
            self.near[u][v] = self.near[v][u] = self.near[u].get(v, 0.0) + weight
        self.members = {v: [v] for v in self.near}
        self.degree = {v: sum(row.values()) for v, row in self.near.items()}

    def dominated(self, u: int) -> list[tuple[int, int]]:
        """Padberg and Rinaldi: a vertex may as well join the side that has half its weight."""
        if u not in self.near:
            return []
        v = max(self.near[u], key=self.near[u].__getitem__)
        return [(u, v)] if 2 * self.near[u][v] >= self.degree[u] - _ROUNDING else []

    def inseparable(self, limit: float, deadline: Deadline) -> list[tuple[int, int]]:
        """Nagamochi and Ibaraki: take next the vertex with most weight to those taken. That bounds a cut."""
        weight, taken, pairs = dict.fromkeys(self.near, 0.0), set(), []
        heap = [(0.0, next(iter(self.near)))]
        while heap:
            if (u := heapq.heappop(heap)[1]) in taken:
                continue
            taken.add(u)
            if len(taken) % 256 == 0:
                deadline.check()
            for v, more in self.near[u].items():
                if v not in taken:
                    weight[v] += more
                    heapq.heappush(heap, (-weight[v], v))
                    last = u, v
                    if weight[v] >= limit:
                        pairs.append(last)
        return pairs or [last]  # the last vertex has all its weight, but for rounding

    def merge(self, u: int, v: int) -> int:
        near = self.near
        if len(self.members[u]) < len(self.members[v]):
            u, v = v, u
        self.members[u] += self.members.pop(v)
        self.degree[u] += self.degree[v] - 2 * near[u].pop(v)
        for w, weight in near.pop(v).items():
            if w != u:
                del near[w][v]
                near[u][w] = near[w][u] = near[u].get(w, 0.0) + weight
        return u
