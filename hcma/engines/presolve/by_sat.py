"""Solves the programme with CaDiCaL, and adds the subtour cuts that each solution violates."""

from collections.abc import Iterable, Iterator
from itertools import combinations, count

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, found, refuted, undecided
from hcma.engines.obstacles.memory_check import fits_in_memory
from hcma.engines.presolve.programme import Inequality, Programme
from hcma.engines.sat.cadical import Cadical, Clause, clausal_proof

# "At most one is false" is a clause for each pair of literals, if there are no more than this.
_MOST_PAIRWISE = 7

_BYTES_PER_COUNTER_CELL = 600


def by_sat(programme: Programme, piece: Graph, context: Context) -> Answer:
    """Find a cycle of the piece whose programme this is, or prove that it has none."""
    deadline = context.deadline
    derived = programme.degree_inequalities(deadline)
    cells = sum(least * (len(literals) - least + 1) for literals, least in derived)
    if not fits_in_memory(cells * _BYTES_PER_COUNTER_CELL, context):
        return undecided("the SAT solver's clauses would not fit in the memory limit")

    new_variables = count(programme.size + 1)
    with Cadical(context.seed) as cadical:
        cadical.add(_clauses(derived, new_variables), deadline)

        while cadical.satisfiable(deadline):
            x = np.zeros(programme.size, np.int64)  # the model omits the last variables if no clause has them
            model = np.array(cadical.model()[: programme.size])
            x[: len(model)] = model > 0

            cuts = programme.subtour_cuts(x, deadline)
            if not cuts:
                return found("presolve", programme.cycle(x))

            context.progress.reach(len(cuts))
            cadical.add(_clauses(cuts, new_variables), deadline)
            derived |= cuts

    reason = f"the choice of edges comes down to {programme.size:,} variables, which the SAT solver refutes"
    if context.certify:
        refutation = clausal_proof(_clauses(derived, count(programme.size + 1)), context)
        if refutation is not None:
            return refuted("presolve", reason, programme.certificate_step(derived, refutation))
    return refuted("presolve", reason)


def _clauses(inequalities: Iterable[Inequality], new_variables: Iterator[int]) -> Iterator[Clause]:
    """The inequalities as clauses. Certificates cite them, so the checker must build the same."""
    for literals, least in inequalities:
        may_fail = len(literals) - least
        if may_fail < 0:
            yield []
        elif least == 1:
            yield list(literals)
        elif may_fail == 1 and len(literals) <= _MOST_PAIRWISE:
            yield from ([a] if a == b else [a, b] for a, b in combinations(literals, 2))
        else:
            yield from _counter(literals, may_fail, new_variables)


def _counter(literals: tuple[int, ...], may_fail: int, new_variables: Iterator[int]) -> Iterator[Clause]:
    """Sinz's sequential counter (2005), which lets at most `may_fail` of the literals be false.

    In round k, the variable `reached[j]` says that more than k of the first j + k + 1 literals are false.
    """
    width = len(literals) - may_fail
    reached: list[int] = []

    for k in range(may_fail + 1):
        before = reached
        reached = [next(new_variables) for _ in range(width)] if k < may_fail else []
        for j in range(width):
            clause = [literals[j + k]]
            if before:
                clause.append(-before[j])
            if reached:
                clause.append(reached[j])
            yield clause

            if reached and j > 0:
                yield [-reached[j - 1], reached[j]]
