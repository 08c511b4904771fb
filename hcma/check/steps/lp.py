"""The step "lp": linear inequalities that every cycle satisfies add up to a contradiction.

See a cycle as a vector x, with x(e) = 1 for the edges that it uses and x(e) = 0 for the others.

Theorem. Every cycle satisfies these constraints, where S is any set of some but not all of the vertices.

- The degree equation of a vertex: its edges add up to 2.
- The subtour inequality of S: the edges that leave S add up to at least 2.
- The blossom inequality of S and of an odd number t of the edges that leave it, which are called its teeth:
  the other edges that leave S, less the teeth, add up to at least 1 - t.

Proof. A cycle crosses the border of S an even number of times, and at least twice. The left side of a blossom
inequality is below 1 - t only if the cycle crosses at all the teeth and nowhere else, and t is odd.

So a cycle also satisfies any sum of multiples of these, provided that no inequality has a negative
multiplier. If the left side of such a sum cannot reach its right side with any x between 0 and 1, then there
is no cycle. This is the easy direction of Farkas's lemma. A proof may also branch on whether an edge is
used, and give a sum for each case, as a search by branch and cut does.
"""

from collections import Counter
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Problem, Step, edge, require, whole

_USED = 1
_UNUSED = 0


class _Inequality(NamedTuple):
    """The sum of `coefficients[e] * x(e)` over all edges e is at least `right_side`."""

    coefficients: dict[Edge, int]
    right_side: int


def lp(graph: Problem, step: Step, argument: Argument) -> None:
    """Check the step. Its "cuts" are the inequalities, and its "tree" lists the cases in preorder.

    A node with an "edge" has two children: in the first the edge is used, and in the second it is not. Any
    other node is a leaf, which holds the multipliers that refute its case.
    """
    cuts = [_read_cut(graph, cut) for cut in step["cuts"]]

    branch: list[tuple[Edge, int]] = []  # These are the choices that lead from the root to the next node.
    leaves = 0
    is_complete = False
    for node in step["tree"]:
        require(not is_complete, "the tree goes on after its last case")
        if "edge" in node:
            branch.append((graph.edge(node["edge"]), _USED))
            continue
        _check_leaf(graph, cuts, node, dict(branch))
        leaves += 1

        # The next node is the second child of the deepest node whose second child is still to come.
        while branch and branch[-1][1] == _UNUSED:
            branch.pop()
        if branch:
            pair, _ = branch.pop()
            branch.append((pair, _UNUSED))
        else:
            is_complete = True
    require(is_complete, "the tree leaves a case open")

    line = f"the degree equations and {len(cuts):,} cuts have no solution, even in fractions"
    if leaves > 1:
        line += f", in each of {leaves:,} cases"
    argument.say(line)


def _read_cut(graph: Problem, cut: Step) -> _Inequality:
    """Return the blossom inequality of the set "inside", or its subtour inequality if it has no "teeth"."""
    inside = set(graph.vertices(cut["inside"]))
    require(0 < len(inside) < graph.n, "a cut has no vertex on one side")
    coefficients = {edge(v, w): 1 for v, w in graph.leaving(inside)}

    teeth = {graph.edge(pair) for pair in cut["teeth"]}
    if not teeth:
        return _Inequality(coefficients, right_side=2)

    require(teeth <= coefficients.keys(), "a tooth does not leave its set")
    require(len(teeth) % 2 == 1, "a set has an even number of teeth")
    for tooth in teeth:
        coefficients[tooth] = -1
    return _Inequality(coefficients, right_side=1 - len(teeth))


def _check_leaf(graph: Problem, cuts: list[_Inequality], leaf: Step, chosen: dict[Edge, int]) -> None:
    """Check that no x with the `chosen` values satisfies the sum that the leaf's multipliers give."""
    left_side: Counter[Edge] = Counter()
    right_side = 0

    for v, multiplier in leaf["degrees"]:
        right_side += 2 * whole(multiplier)
        for w in graph.neighbours[graph.vertex(v)]:
            left_side[edge(v, w)] += multiplier

    for number, multiplier in leaf["cuts"]:
        require(whole(multiplier) >= 0, "a cut has a negative multiplier")
        cut = cuts[number]
        right_side += multiplier * cut.right_side
        for pair, coefficient in cut.coefficients.items():
            left_side[pair] += multiplier * coefficient

    # The left side is largest if x is 1 on just the undecided edges whose coefficient is positive.
    largest_left_side = 0
    for pair, coefficient in left_side.items():
        if pair in chosen:
            largest_left_side += coefficient * chosen[pair]
        elif coefficient > 0 or pair in graph.forced:
            largest_left_side += coefficient
    require(largest_left_side < right_side, "the rows of a case add up to no contradiction")
