"""Sets of vertices that every Hamiltonian cycle crosses exactly twice, and so covers with one path."""

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Problem, Step, edge, require


def side(graph: Problem, step: Step, argument: Argument) -> None:
    """No path covers the set."""
    inside = _tight(graph, step["set"])
    argument.say(f"a cycle crosses the set {graph.named(inside)} exactly twice; shrink the rest to a vertex")
    argument.follow(_side(graph, inside, None), step["then"])


def shrink(graph: Problem, step: Step, argument: Argument) -> None:
    """A cycle would still be one with each set shrunk to a vertex. Those are numbered first."""
    forced = set(graph.forced)
    for lemma in step["forced"]:
        needed = graph.edge(lemma["edge"])
        argument.aside(_side(graph, _tight(graph, lemma["set"]), needed), lemma["then"])
        argument.say(f"no path covers a set that a cycle crosses twice, unless it uses {graph.named(needed)}")
        forced.add(needed)
    sets = [_tight(graph, witness) for witness in step["sets"]]
    new = {v: i for i, inside in enumerate(sets) for v in inside}
    require(len(new) == sum(map(len, sets)), "two of the sets overlap")
    others = [v for v in range(graph.n) if v not in new]
    new |= {v: len(sets) + i for i, v in enumerate(others)}
    names = [f"<set of {graph.names[min(inside)]}>" for inside in sets] + [graph.names[v] for v in others]
    argument.say(f"shrink {len(sets)} sets that a cycle crosses exactly twice, leaving {len(names)} vertices")
    edges, kept = (
        [(new[u], new[v]) for u, v in pairs if new[u] != new[v]] for pairs in (graph.edges, forced)
    )
    argument.follow(Problem(names, edges, kept), step["then"])


def _tight(graph: Problem, witness: Step) -> set[int]:
    inside, independent = (
        set(graph.vertices(witness["vertices"])),
        set(graph.vertices(witness["independent"])),
    )
    require(0 < len(inside) < graph.n, "a set is empty, or the whole graph")
    if independent:
        # The cycle's 2k edges at these k vertices leave two edge ends among their k + 1 neighbours.
        around = inside - independent
        require(independent <= inside and len(around) == len(independent) + 1, "a set's two parts do not fit")
        require(all(w in around for v in independent for w in graph.neighbours[v]), "a neighbour is left out")
    else:
        # A cycle crosses a cut an even number of times.
        leaving = sum(w not in inside for v in inside for w in graph.neighbours[v])
        require(leaving <= 3, f"{leaving} edges leave the set {graph.named(inside)}")
    return inside


def _side(graph: Problem, inside: set[int], without: Edge | None) -> Problem:
    """The set in increasing order, and a last vertex for all the others."""
    new = {v: i for i, v in enumerate(sorted(inside))}
    pairs = {edge(v, w) for v in inside for w in graph.neighbours[v]} - {without}
    image = {(u, v): (new.get(u, len(new)), new.get(v, len(new))) for u, v in pairs}
    forced = [image[pair] for pair in pairs if pair in graph.forced]
    return Problem([*(graph.names[v] for v in new), "<the rest>"], image.values(), forced)
