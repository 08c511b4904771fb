"""The step "two_factor": no set of edges has exactly two at each vertex and includes the forced edges.

Such a set is a 2-factor, and every cycle is one. A vertex with f forced edges is said to *lack* 2 - f edges.
A 2-factor gives each vertex as many free edges as it lacks. From here on, only free edges count.

Theorem. Take two disjoint sets of vertices, the *needy* and the *supply*. Call a connected part of the graph
without both sets *odd* if what its vertices lack, plus its number of edges to needy vertices, is odd. If
there is a 2-factor, then

    what the needy lack  <=  what the supply lacks
                             + for each vertex outside the supply, its number of needy neighbours
                             - the number of odd parts.

Proof. Count the ends of the 2-factor's edges at needy vertices, which gives the left side. Each such edge
comes from a supply vertex, which has only as many edges as it lacks, or from another vertex, which has at
most one for each needy neighbour. The number of the 2-factor's edges that leave a part has the parity of what
the part lacks. So an odd part either leaves one of its edges to the needy unused, or takes an edge from the
supply. Either way the needy get one edge fewer.

This is the easy direction of the f-factor theorem: Tutte, "The factors of graphs", 1952.
"""

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, require


def two_factor(graph: Problem, step: Step, argument: Argument) -> None:
    """Check that the step's sets "needy" and "supply" break the theorem's inequality."""
    both_sets = graph.vertices([*step["needy"], *step["supply"]])  # This also shows that they are disjoint.
    needy = set(step["needy"])
    supply = set(step["supply"])

    free_graph = Problem(graph.names, set(graph.edges) - graph.forced)
    lacks = [2] * graph.n
    for u, v in graph.forced:
        lacks[u] -= 1
        lacks[v] -= 1
    needy_neighbours = [len(needy.intersection(neighbours)) for neighbours in free_graph.neighbours]

    odd_parts = 0
    for part in free_graph.parts(both_sets):
        odd_parts += sum(lacks[v] + needy_neighbours[v] for v in part) % 2

    wanted = sum(lacks[v] for v in needy)
    from_supply = sum(lacks[v] for v in supply)
    from_others = sum(needy_neighbours[v] for v in range(graph.n) if v not in supply)
    offered = from_supply + from_others - odd_parts
    require(wanted > offered, f"the needy vertices lack {wanted} edge ends, and may get {offered}")

    if not needy and len(supply) == 1 and from_supply < 0:
        argument.say(f"vertex {graph.names[both_sets[0]]} has more than two forced edges")
    else:
        argument.say(
            f"there is no 2-factor, by Tutte's count: the vertices {graph.named(needy)} lack {wanted} "
            f"edge ends, and can get only {offered} from {graph.named(supply)} and the rest"
        )
