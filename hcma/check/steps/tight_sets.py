"""The steps "side" and "shrink", which replace sets of vertices by single vertices.

Call a set of some but not all of the vertices *tight* if every cycle crosses its border exactly twice, and so
covers it with one path.

Theorem 1. A set is tight in each of these cases.

- At most 3 edges leave it.
- It has 2k + 1 vertices, and k of them have all their neighbours among the other k + 1.

Proof. A cycle crosses the border an even number of times, and at least twice. That settles the first case. In
the second, the cycle has 2k edges at the k vertices. They take all but two of the 2k + 2 ends of edges that
the cycle has at the others, so at most two edges leave the set.

Theorem 2. Shrink each of some disjoint tight sets to one vertex, or shrink everything outside one tight set
to one vertex. If the graph has a cycle and the result has at least 3 vertices, then the result has a cycle.

Proof. The cycle covers each shrunken set with one path, and that path becomes the new vertex.
"""

from collections.abc import Iterable

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Problem, Step, edge, require


def side(graph: Problem, step: Step, argument: Argument) -> None:
    """Shrink everything outside the step's tight "set", and check that its step "then" refutes the result."""
    inside = _read_tight_set(graph, step["set"])
    argument.say(f"a cycle crosses the set {graph.named(inside)} exactly twice; shrink the rest to a vertex")
    argument.follow(_with_outside_shrunk(graph, inside), step["then"])


def shrink(graph: Problem, step: Step, argument: Argument) -> None:
    """Shrink each of the step's tight "sets", and check that its step "then" refutes the result.

    Before that, each lemma in "forced" shows that every cycle uses its "edge". It does so as the step "side"
    would refute the graph without that edge, with a tight "set" and a step "then" of its own.
    """
    forced = set(graph.forced)
    for lemma in step["forced"]:
        needed = graph.edge(lemma["edge"])
        inside = _read_tight_set(graph, lemma["set"])
        argument.aside(_with_outside_shrunk(graph, inside, without=needed), lemma["then"])
        argument.say(f"no path covers a set that a cycle crosses twice, unless it uses {graph.named(needed)}")
        forced.add(needed)

    # The vertices that stand for the sets are numbered first, and the other vertices follow in their order.
    sets = [_read_tight_set(graph, witness) for witness in step["sets"]]
    new_number = {v: i for i, inside in enumerate(sets) for v in inside}
    require(len(new_number) == sum(map(len, sets)), "two of the sets overlap")
    names = [f"<set of {graph.names[min(inside)]}>" for inside in sets]
    for v in range(graph.n):
        if v not in new_number:
            new_number[v] = len(names)
            names.append(graph.names[v])

    def renumbered(edges: Iterable[Edge]) -> list[Edge]:
        return [(new_number[u], new_number[v]) for u, v in edges if new_number[u] != new_number[v]]

    argument.say(f"shrink {len(sets)} sets that a cycle crosses exactly twice, leaving {len(names)} vertices")
    argument.follow(Problem(names, renumbered(graph.edges), renumbered(forced)), step["then"])


def _read_tight_set(graph: Problem, witness: Step) -> set[int]:
    """Return the witness's "vertices", after checking that they are tight by theorem 1.

    The field "independent" is empty in the theorem's first case, and holds the k vertices in its second.
    """
    inside = set(graph.vertices(witness["vertices"]))
    independent = set(graph.vertices(witness["independent"]))
    require(0 < len(inside) < graph.n, "a set is empty, or the whole graph")

    if independent:
        others = inside - independent
        require(independent <= inside and len(others) == len(independent) + 1, "a set's two parts do not fit")
        neighbours = {w for v in independent for w in graph.neighbours[v]}
        require(neighbours <= others, "a neighbour is left out")
    else:
        leaving = len(graph.leaving(inside))
        require(leaving <= 3, f"{leaving} edges leave the set {graph.named(inside)}")
    return inside


def _with_outside_shrunk(graph: Problem, inside: set[int], without: Edge | None = None) -> Problem:
    """Return the graph on the set's vertices, in increasing order, and one last vertex for all the others."""
    new_number = {v: i for i, v in enumerate(sorted(inside))}
    outside = len(inside)

    def renumbered(edges: Iterable[Edge]) -> list[Edge]:
        return [(new_number.get(u, outside), new_number.get(v, outside)) for u, v in edges]

    kept_edges = {edge(v, w) for v in inside for w in graph.neighbours[v]}
    if without is not None:
        kept_edges.discard(without)
    names = [*(graph.names[v] for v in new_number), "<the rest>"]
    return Problem(names, renumbered(kept_edges), renumbered(kept_edges & graph.forced))
