"""Forced edges and 2-vertex cuts. Each move gives a smaller graph that has a cycle if this one has."""

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Flaw, Problem, Step, edge, require


def reduce(graph: Problem, step: Step, argument: Argument) -> None:
    """Make the "moves" in turn. The step "then" refutes what is left."""
    for move in step["moves"]:
        if move == "propagate":
            graph = _propagated(graph, argument)
        else:
            graph = _piece(graph, set(graph.vertices(move["piece"])), argument)
    argument.follow(graph, step["then"])


def forced_edges(graph: Problem, step: Step, argument: Argument) -> None:
    """Propagation alone runs into a contradiction."""
    forcing = _Forcing(graph)
    require(forcing.contradiction, "following the forced edges leads to no contradiction")
    argument.say(f"forced edges {forcing.contradiction}")


def _piece(graph: Problem, kept: set[int], argument: Argument) -> Problem:
    """A cycle covers a part that has only two neighbours in one stretch, which acts as a forced edge."""
    require(len(kept) >= 3, "a piece needs 3 vertices")
    cuts = set()
    for part in graph.parts(kept):
        ends = {w for v in part for w in graph.neighbours[v] if w in kept}
        if len(ends) != 2:
            raise Flaw(f"the part {graph.named(part)} meets the piece in {len(ends)} vertices, not 2")
        cuts.add(edge(*ends))
    inner = {pair for pair in graph.edges if kept.issuperset(pair)}
    where = graph.named(*cuts) if len(cuts) == 1 else f"{len(cuts)} pairs of vertices"
    argument.say(f"split at {where}, and go on with the piece of {len(kept)} vertices")
    return graph.on(kept, inner, cuts | (inner & graph.forced))


def _propagated(graph: Problem, argument: Argument) -> Problem:
    """What is left undecided, with one forced edge for each forced path."""
    forcing = _Forcing(graph)
    require(not forcing.contradiction, "propagation ends in a contradiction, and leaves no graph")
    kept = [v for v in range(graph.n) if forcing.held[v] < 2]
    free = [(v, w) for v in kept for w in forcing.free[v]]
    paths = [(v, forcing.far_end[v]) for v in kept if forcing.held[v]]
    argument.say(f"follow {forcing.count} forced edges, which leaves {len(kept)} vertices")
    return graph.on(kept, free, paths)


class _Forcing:
    """Applies three rules until none applies. What is left does not depend on their order.

    A vertex with just two usable edges forces both. A vertex with two forced edges can use no other.
    An edge that would close a forced path into a short cycle cannot be used.
    """

    def __init__(self, graph: Problem) -> None:
        self.graph = graph
        self.free = [set(near) for near in graph.neighbours]  # along edges neither forced nor ruled out
        self.held = [0] * graph.n  # forced edges at each vertex
        self.far_end = list(range(graph.n))  # for an end of a forced path, its other end
        self.count = 0
        self.waiting = list(range(graph.n))
        self.contradiction = self._run()

    def _run(self) -> str | None:
        for pair in sorted(self.graph.forced):
            if fault := self._force(pair):
                return fault
        while self.waiting:
            v = self.waiting.pop()
            free, held, far_end = self.free[v], self.held[v], self.far_end[v]
            if held + len(free) < 2:
                return f"leave vertex {self.graph.names[v]} fewer than two usable edges"
            if held == 2:
                for w in sorted(free):
                    self._settle(v, w)
            elif far_end in free and self.count < self.graph.n - 1:
                self._settle(v, far_end)
            elif held + len(free) == 2 and (fault := self._force((v, min(free)))):
                return fault
        return None

    def _force(self, pair: Edge) -> str | None:
        u, v = pair
        for w in pair:
            if self.held[w] == 2:
                return f"meet three at a time at vertex {self.graph.names[w]}"
            self.held[w] += 1
        self.count += 1
        a, b = self.far_end[u], self.far_end[v]
        if a == v and self.count < self.graph.n:
            return f"close a short cycle through vertex {self.graph.names[u]}"
        self.far_end[a], self.far_end[b] = b, a
        self.waiting.append(a)
        self._settle(u, v)
        return None

    def _settle(self, u: int, v: int) -> None:
        self.free[u].remove(v)
        self.free[v].remove(u)
        self.waiting += u, v
