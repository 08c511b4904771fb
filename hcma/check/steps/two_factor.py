"""Tutte's witness that no choice of edges has two at each vertex."""

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, require


def two_factor(graph: Problem, step: Step, argument: Argument) -> None:
    """The "needy" vertices lack more edges than the "supply" and all other vertices can give them.

    Each vertex lacks two edges, less its forced ones. Take a part that both sets leave of the free edges.
    If what it lacks and its edges to the needy add up to an odd number, then either one of those edges is
    unused, or the part takes an edge from the supply.
    """
    both = graph.vertices([*step["needy"], *step["supply"]])
    needy, supply = set(step["needy"]), set(step["supply"])
    free = Problem(graph.names, set(graph.edges) - graph.forced)
    lacks = [2 - len(graph.neighbours[v]) + len(free.neighbours[v]) for v in range(graph.n)]
    to_needy = [len(needy.intersection(near)) for near in free.neighbours]

    wanted = sum(lacks[v] for v in needy)
    offered = sum(lacks[v] if v in supply else to_needy[v] for v in range(graph.n))
    offered -= sum(sum(lacks[v] + to_needy[v] for v in part) % 2 for part in free.parts(both))
    require(wanted > offered, f"the needy vertices lack {wanted} edge ends, and may get {offered}")
    if not needy and len(supply) == 1 and lacks[both[0]] < 0:
        argument.say(f"vertex {graph.names[both[0]]} has more than two forced edges")
    else:
        argument.say(
            f"there is no 2-factor, by Tutte's count: the vertices {graph.named(needy)} lack {wanted} "
            f"edge ends, and can get only {offered} from {graph.named(supply)} and the rest"
        )
