"""Every kind of step that a certificate may hold."""

from hcma.check.argument import Argument, Rule
from hcma.check.problem import Problem, Step
from hcma.check.steps import (
    colouring,
    cut_set,
    dp,
    grinberg,
    lp,
    parity,
    reductions,
    sat,
    tight_sets,
    two_factor,
)

RULES: dict[str, Rule] = {
    "reduce": reductions.reduce,
    "forced_edges": reductions.forced_edges,
    "shrink": tight_sets.shrink,
    "side": tight_sets.side,
    "sat": sat.sat,
    "dp": dp.dp,
    "lp": lp.lp,
    "cut_set": cut_set.cut_set,
    "two_factor": two_factor.two_factor,
    "grinberg": grinberg.grinberg,
    "colouring": colouring.colouring,
    "parity": parity.parity,
}


def check(graph: Problem, proof: Step) -> Argument:
    """The argument by which `proof` refutes `graph`. Raises `Flaw` at the first step that fails."""
    argument = Argument(RULES)
    argument.follow(graph, proof)
    return argument
