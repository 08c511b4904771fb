"""Branch and cut: in every case, a sum of rows that each cycle satisfies asks for more than edges can give.

A cycle is a vector x with 1 for the edges that it uses, and 0 for the others. The rows are:
- for a vertex: its edges add up to 2;
- for a set with no teeth: the edges that leave it add up to 2 or more;
- for a set with an odd number of teeth, among the edges that leave it: the others, less the teeth, add up to
  1 - (the number of teeth) or more. For a cycle crosses an even number of times, so not at just the teeth.
"""

from collections import Counter
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Problem, Step, edge, require, whole


class _Row(NamedTuple):
    coefficients: dict[Edge, int]
    least: int


def lp(graph: Problem, step: Step, argument: Argument) -> None:
    """The "tree" is in preorder. A node with an "edge" has two children: it is used, and it is not."""
    cuts = [_cut(graph, cut) for cut in step["cuts"]]
    path: list[tuple[Edge, int]] = []
    leaves, complete = 0, False
    for node in step["tree"]:
        require(not complete, "the tree goes on after its last case")
        if "edge" in node:
            path.append((graph.edge(node["edge"]), 1))
            continue
        _leaf(graph, cuts, node, dict(path))
        leaves += 1
        while path and path[-1][1] == 0:
            path.pop()
        if path:
            path[-1] = path[-1][0], 0
        complete = not path
    require(complete, "the tree leaves a case open")
    cases = f", in each of {leaves:,} cases" * (leaves > 1)
    argument.say(f"the degree equations and {len(cuts):,} cuts have no solution, even in fractions{cases}")


def _cut(graph: Problem, cut: Step) -> _Row:
    inside = set(graph.vertices(cut["inside"]))
    require(0 < len(inside) < graph.n, "a cut has no vertex on one side")
    leaving = {edge(v, w) for v in inside for w in graph.neighbours[v] if w not in inside}
    teeth = {graph.edge(pair) for pair in cut["teeth"]}
    require(teeth <= leaving, "a tooth does not leave its set")
    require(not teeth or len(teeth) % 2, "a set has an even number of teeth")
    return _Row({pair: -1 if pair in teeth else 1 for pair in leaving}, 1 - len(teeth) if teeth else 2)


def _leaf(graph: Problem, cuts: list[_Row], node: Step, chosen: dict[Edge, int]) -> None:
    total: Counter[Edge] = Counter()
    least = 0
    for v, multiplier in node["degrees"]:
        least += 2 * whole(multiplier)
        for w in graph.neighbours[graph.vertex(v)]:
            total[edge(v, w)] += multiplier
    for i, multiplier in node["cuts"]:
        require(whole(multiplier) >= 0, "a cut has a negative multiplier")
        least += multiplier * cuts[i].least
        for pair, coefficient in cuts[i].coefficients.items():
            total[pair] += multiplier * coefficient
    most = sum(c * chosen.get(pair, 1 if c > 0 or pair in graph.forced else 0) for pair, c in total.items())
    require(most < least, "the rows of a case add up to no contradiction")
