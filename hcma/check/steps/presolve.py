"""The step "presolve": the edges are expressed in a few variables, whose inequalities have no solution.

`hcma/check/substitution.py` defines the network and its solutions. It proves that the network has a solution
if the graph has a cycle, and gives each edge its value in variables that are 0 or 1.

Each of the step's "inequalities" is the equation of a vertex or a hub, weakened to "at least" or "at most",
or else the subtour inequality of a set. The checker writes it in the variables, and then as "at least k of
these literals are true". The literal v says that variable v is 1, and -v that it is 0. A literal may be
listed several times.

Theorem. Such an inequality stays true if no literal is listed more than k times. It also stays true if the
numbers of listings are divided by a common divisor, and k is divided by it and rounded up.

Proof. A true literal that is listed k times meets the inequality alone. After the division, the left side is
still a whole number.

The step then refutes the inequalities in one of two ways: by a clausal proof, as in `sat.py`, or by a tree of
cases with a contradictory sum at each leaf, as in `lp.py`.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, count
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.clauses import contradiction
from hcma.check.problem import Problem, Step, counted, require, whole
from hcma.check.substitution import Network, Value, edge_values

# For up to this many literals, "at most one is false" is written as a clause for each pair of them.
_MOST_PAIRWISE = 7


class _Inequality(NamedTuple):
    """At least `least` of the literals are true. They are in the order of their variables."""

    literals: list[int]
    least: int


def presolve(graph: Problem, step: Step, argument: Argument) -> None:
    """Check the step. It has "hubs", "probes" and "inequalities", and a "tree" or "clauses" and "lemmas"."""
    network = Network(graph, step["hubs"])
    values = edge_values(network, step["probes"])
    variable_count = max((value.variable for value in values), default=0)
    inequalities = [_substituted(*_over_edges(network, reason), values) for reason in step["inequalities"]]

    if step["hubs"]:
        argument.say(f"replace the edges of complete subgraphs by {counted(len(step['hubs']), 'hub')}")
    argument.say(f"probing expresses every edge in {counted(variable_count, 'variable')}")

    if "tree" in step:
        how = f"even in fractions, in {counted(_check_tree(inequalities, step['tree']), 'case')}"
    else:
        lemmas = contradiction(_clauses(inequalities, count(variable_count + 1)), step, argument)
        how = f"by a clausal proof of {counted(lemmas, 'lemma')}"
    argument.say(f"their degree equations and subtour inequalities have no solution, {how}")


def _over_edges(network: Network, reason: Step) -> tuple[dict[int, int], int]:
    """Return the inequality that `reason` names, as the coefficients of its edges and its right side.

    A reason with a "vertex" names the equation of that vertex or hub, times its "sign". Any other reason
    names the subtour inequality of its set "inside".
    """
    if "vertex" in reason:
        v = whole(reason["vertex"])
        sign = whole(reason["sign"])
        require(0 <= v < len(network.incident) and v not in network.cliques, "a vertex has no equation")
        total = 2 if v < network.n else 0
        return {e: sign * coefficient for e, coefficient in network.incident[v].items()}, sign * total

    inside = set(map(whole, reason["inside"]))
    require(all(0 <= v < len(network.incident) for v in inside), "a cut has an unknown vertex")
    require(0 < sum(v < network.n for v in inside) < network.n, "a cut has no vertex on one side")
    leaving = (e for v in inside for e in network.incident[v] if not inside.issuperset(network.edges[e]))
    return dict.fromkeys(leaving, 1), 2


def _substituted(coefficients: dict[int, int], least: int, values: list[Value]) -> _Inequality:
    """Write an inequality over edges in the variables, and strengthen it by the theorem."""
    terms: Counter[int] = Counter()
    for e, coefficient in coefficients.items():
        least -= coefficient * values[e].offset
        terms[values[e].variable] += coefficient * values[e].sign

    # The term -c x is c (1 - x) - c, and 1 - x is the negative literal.
    least -= sum(coefficient for coefficient in terms.values() if coefficient < 0)
    if least <= 0:
        return _Inequality([], 0)

    listings = {v if c > 0 else -v: min(abs(c), least) for v, c in sorted(terms.items()) if c != 0}
    divisor = math.gcd(*listings.values()) or least
    literals = [literal for literal, times in listings.items() for _ in range(times // divisor)]
    return _Inequality(literals, (least + divisor - 1) // divisor)


def _clauses(inequalities: list[_Inequality], new_variables: Iterator[int]) -> Iterator[list[int]]:
    """Yield clauses that hold if the inequalities do, once the new variables have their intended values."""
    for literals, least in inequalities:
        may_fail = len(literals) - least
        if may_fail < 0:
            yield []
        elif least == 1:
            yield literals
        elif may_fail == 1 and len(literals) <= _MOST_PAIRWISE:
            yield from map(list, combinations(literals, 2))
        else:
            # This is a sequential counter. `more[k][j]` is to be read as "more than k of the first j + k + 1
            # literals are false". That cannot be so for k = `may_fail`, which therefore has no variables.
            more = [[next(new_variables) for _ in range(least)] for _ in range(may_fail)]
            for k in range(may_fail + 1):
                for j in range(least):
                    premise = [-more[k - 1][j]] if k > 0 else []
                    conclusion = [more[k][j]] if k < may_fail else []
                    yield [literals[j + k], *premise, *conclusion]
                    if conclusion and j > 0:
                        yield [-more[k][j - 1], more[k][j]]


def _check_tree(inequalities: list[_Inequality], tree: list[Step]) -> int:
    """Check a tree of cases in preorder, and return its number of leaves.

    A node with a "literal" has two children: in the first the literal is true, and in the second it is false.
    """
    open_cases: list[list[int]] = [[]]  # Each is given by its true literals, and the last one comes next.
    leaves = 0
    for node in tree:
        require(open_cases, "the tree goes on after its last case")
        case = open_cases.pop()
        if "literal" in node:
            literal = whole(node["literal"])
            open_cases += [[*case, -literal], [*case, literal]]
        else:
            _check_leaf(inequalities, node, set(case))
            leaves += 1
    require(not open_cases, "the tree leaves a case open")
    return leaves


def _check_leaf(inequalities: list[_Inequality], leaf: Step, true: set[int]) -> None:
    """Check that the sum which the leaf's "multipliers" give cannot be met if those literals are true."""
    weight: Counter[int] = Counter()
    least = 0
    for number, multiplier in leaf["multipliers"]:
        require(whole(multiplier) >= 0, "an inequality has a negative multiplier")
        least += multiplier * inequalities[number].least
        for literal in inequalities[number].literals:
            weight[literal] += multiplier

    # Just one literal of each variable is true, and at best it is the heavier one.
    most = 0
    for v in {abs(literal) for literal in weight}:
        most += max((weight[literal] for literal in (v, -v) if -literal not in true), default=0)
    require(most < least, "the rows of a case add up to no contradiction")
