"""The kinds of step that a proof may hold. Each module opens with the theorem that makes its steps sound.

`reductions.py` and `tight_sets.py` lead to a smaller graph, which a further step must refute. The steps of
`sat.py`, `dp.py`, `lp.py` and `presolve.py` replay a search. The others each check an obstacle, a short
mathematical reason that there is no cycle; `cut_set.py` is the simplest, and the place to begin.

As everywhere in the checker, a "cycle" is a Hamiltonian cycle that uses every forced edge. To add a kind of
step, write a function of the type `Rule` and enter it in `RULES`.
"""

from hcma.check.argument import Argument, Rule
from hcma.check.problem import Problem, Step
from hcma.check.steps import (
    colouring,
    cut_set,
    dp,
    grinberg,
    lp,
    parity,
    presolve,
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
    "presolve": presolve.presolve,
    "cut_set": cut_set.cut_set,
    "two_factor": two_factor.two_factor,
    "grinberg": grinberg.grinberg,
    "colouring": colouring.colouring,
    "parity": parity.parity,
}


def check(graph: Problem, proof: Step) -> Argument:
    """Return the argument by which `proof` refutes `graph`. Raise `Flaw` at the first step that fails."""
    argument = Argument(RULES)
    argument.follow(graph, proof)
    return argument
