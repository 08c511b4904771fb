"""Hubs and probing, by which the step "presolve" expresses all edges in a few variables.

A *hub* is a new vertex that replaces the free edges between two disjoint sets of vertices, its *sides*. If
the second side is empty, it replaces those within the first. Each vertex of a side is joined to the hub by
two parallel *spokes*, or by one if it has a forced edge. No vertex may have two forced edges. The resulting
multigraph is the *network*. These hubs have nothing to do with the one that closes a path into a cycle.

Theorem. If the graph has a cycle, then the network has a *solution*. That is a set of edges such that

1. it holds the forced edges, and just two edges at each of the graph's vertices;
2. at a hub with two sides, it holds equally many spokes to each;
3. at least two of its edges leave any set that holds some of the graph's vertices, but not all;
4. it holds no cycle that avoids the hubs and misses one of the graph's vertices.

Proof. Let the cycle pass through the hub, on two spokes, wherever it uses an edge that the hub replaces. That
gives a closed walk which visits each of the graph's vertices once, and uses no edge twice.

To *probe* an edge is to follow conditions 1 and 4, first if the edge is in a solution and then if it is not.
One of the two holds, so whatever is the same in both cases is true of every solution. So is whatever one case
implies if the other is impossible. An edge that differs between them is equal or opposite to the probed one.
"""

from collections.abc import Iterable
from itertools import combinations, product
from typing import Any, NamedTuple

from hcma.check.problem import Edge, Problem, edge, require, whole


class Value(NamedTuple):
    """The value of an edge, which is 1 if it is in the solution and 0 if it is not.

    It equals `offset + sign * x`, where x is the variable with the number `variable`. If `sign` is 0, the
    edge has the same value in every solution.
    """

    offset: int
    sign: int
    variable: int  # Variables are numbered from 1.


class Network:
    """The graph with the hubs that a witness lists, each as its two sides. Hub i is the vertex n + i.

    `edges` are the graph's remaining edges in their order, and then the spokes: by hub, by side, and in the
    order in which the side is listed. `incident[v]` has the positions in `edges` of the edges at v, each with
    its coefficient in the equation of v, which is condition 1 or 2 of the theorem. At a hub, that is -1 for a
    spoke to its second side. Everywhere else it is 1.

    `partner[v]` is the other end of the forced edge at v, if there is one. `cliques` holds the hubs that have
    only one side, and therefore no equation.
    """

    def __init__(self, graph: Problem, hubs: list[Any]) -> None:
        self.n = graph.n
        self.partner = {u: v for pair in graph.forced for u, v in (pair, pair[::-1])}
        require(len(self.partner) == 2 * len(graph.forced), "two forced edges meet")

        remaining = set(graph.edges)
        spokes: list[tuple[Edge, int]] = []
        self.cliques = set()
        for hub, (first_listed, second_listed) in enumerate(hubs, graph.n):
            first = graph.vertices(first_listed)
            second = graph.vertices(second_listed)
            if not second:
                self.cliques.add(hub)

            for u, v in product(first, second) if second else combinations(first, 2):
                pair = edge(u, v)
                require(pair in remaining and pair not in graph.forced, "a hub replaces what is no free edge")
                remaining.remove(pair)
            for coefficient, side in ((1, first), (-1, second)):
                for v in side:
                    spokes += [((v, hub), coefficient)] * (1 if v in self.partner else 2)

        listed = [(pair, 1) for pair in sorted(remaining)] + spokes
        self.edges = [pair for pair, _ in listed]
        self.forced = {e for e, pair in enumerate(self.edges) if pair in graph.forced}
        self.incident: list[dict[int, int]] = [{} for _ in range(graph.n + len(hubs))]
        for e, ((u, v), coefficient) in enumerate(listed):
            self.incident[u][e] = 1
            self.incident[v][e] = coefficient


def edge_values(network: Network, probes: Iterable[object]) -> list[Value]:
    """Probe the edges that a witness lists, and return the value of each edge in every solution.

    Each group of edges that are equal or opposite has one variable, which is equal to its first edge. The
    variables are numbered in the order of those edges.
    """
    groups = _Groups(len(network.edges))
    for e in network.forced:
        groups.settle(e, 1)

    for probe in map(whole, probes):
        require(0 <= probe < len(network.edges) and probe not in network.forced, "a probe is of no free edge")
        if_unused = _Case(network).follow(probe, 0)
        if_used = _Case(network).follow(probe, 1)

        if if_unused is None or if_used is None:
            for e, value in (if_unused or if_used or {}).items():
                groups.settle(e, value)
            continue
        for e in if_unused.keys() & if_used.keys():
            if if_unused[e] == if_used[e]:
                groups.settle(e, if_used[e])
            else:
                groups.join(e, probe, is_opposite=if_unused[e])

    return groups.values()


class _Case:
    """One case of a probe, in which the probed edge is used (the value 1) or unused (the value 0).

    `_value` holds the free edges that have been decided, and `_waiting` those of them whose consequences are
    still to be followed. The used edges form paths. For the end of a path, `_paths` holds the other end and
    the path's number of vertices.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._value: dict[int, int] = {}
        self._waiting: list[int] = []
        self._counts: dict[tuple[int, int], int] = {}  # The key is a vertex and a value of its edges.
        self._paths: dict[int, tuple[int | None, int]] = {}

    def follow(self, probe: int, value: int) -> dict[int, int] | None:
        """Return the values of the free edges that follow from this one, or None if it is impossible."""
        self._decide([probe], value)
        while self._waiting:
            e = self._waiting.pop()
            u, v = self._network.edges[e]
            if not (self._count(u, self._value[e]) and self._count(v, self._value[e])):
                return None
            if self._value[e] == 1 and not self._join(u, v):
                return None
        return self._value

    def _decide(self, edges: Iterable[int], value: int) -> None:
        for e in edges:
            if e not in self._value and e not in self._network.forced:
                self._value[e] = value
                self._waiting.append(e)

    def _count(self, v: int, value: int) -> bool:
        """Count one more free edge with this value at v. Return False if v cannot have so many.

        Once v has as many as it can, its other edges take the other value. Nothing is counted at a hub.
        """
        network = self._network
        if v >= network.n:
            return True

        most_used = 1 if v in network.partner else 2
        most = most_used if value == 1 else len(network.incident[v]) - 2
        count = self._counts[v, value] = self._counts.get((v, value), 0) + 1
        if count == most:
            self._decide(network.incident[v], 1 - value)
        return count <= most

    def _path(self, end: int) -> tuple[int | None, int]:
        """Return the other end of the path that ends here, or None for a hub, and its number of vertices."""
        if end >= self._network.n:
            return None, 0
        if end in self._paths:
            return self._paths[end]
        if end in self._network.partner:
            return self._network.partner[end], 2
        return end, 1

    def _join(self, u: int, v: int) -> bool:
        """Join the paths that end at u and v. Return False if that closes a short cycle."""
        network = self._network
        a, length = self._path(u)
        if a == v:
            return length == network.n

        b, other_length = self._path(v)
        length += other_length
        if a is not None:
            self._paths[a] = (b, length)
        if b is not None:
            self._paths[b] = (a, length)
        if a is not None and b is not None and length < network.n:
            self._decide(network.incident[a].keys() & network.incident[b].keys(), 0)
        return True


class _Groups:
    """Edges that are equal or opposite, as a union-find forest. The node -1 is a constant 0.

    The root of a group is its lowest node. `_parent[e]` is a pair: a lower node of the group, and 1 if e is
    opposite to that node or 0 if it is equal to it.
    """

    def __init__(self, edge_count: int) -> None:
        self._edge_count = edge_count
        self._parent: dict[int, tuple[int, int]] = {}

    def settle(self, e: int, value: int) -> None:
        self.join(e, -1, is_opposite=value)

    def join(self, e: int, f: int, is_opposite: int) -> None:
        root, flip = self._root(e)
        other_root, other_flip = self._root(f)
        if root != other_root:
            self._parent[max(root, other_root)] = (min(root, other_root), flip ^ other_flip ^ is_opposite)

    def values(self) -> list[Value]:
        variable_of_root: dict[int, int] = {}
        values = []
        for e in range(self._edge_count):
            root, flip = self._root(e)
            if root == -1:
                values.append(Value(flip, 0, 0))
            else:
                variable = variable_of_root.setdefault(root, len(variable_of_root) + 1)
                values.append(Value(flip, 1 - 2 * flip, variable))
        return values

    def _root(self, e: int) -> tuple[int, int]:
        """Return the root of the edge's group, and whether the edge is opposite to it."""
        root = e
        flip = 0
        while root in self._parent:
            root, step = self._parent[root]
            flip ^= step
        if root != e:
            self._parent[e] = (root, flip)
        return root, flip
