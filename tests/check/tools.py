"""What the tests of every kind of step share."""

from hcma.check.problem import Flaw, Problem
from hcma.check.steps import check


def problem_of(graph):
    """The checker's copy of an undirected `Graph`, with the same vertex numbers and rows."""
    forced = graph.edges[graph.forced].tolist()
    return Problem([str(v) for v in range(graph.n)], graph.edges.tolist(), forced)


def accepts(graph, proof):
    try:
        check(problem_of(graph), proof)
    except Flaw:
        return False
    return True
