"""Checks a proof that clauses contradict each other, by unit propagation along given hints.

A clause is a set of literals, at least one of which must hold. The literal v says that variable v is true,
and -v that it is false. A step's "clauses" are those that its proof uses, each written like "1 -2 3". They
are numbered from 1, and the numbers of its "lemmas" go on from there. The lemma "1 -2 0 7 9" claims the
clause "1 -2", and gives clauses 7 and 9 as its hints.

Theorem. Suppose that all literals of a lemma are false. Take its hints in turn. If all literals of a hint but
one are false, then that one must be true. If a hint is reached whose literals are all false, then the
supposition is impossible, so the lemma follows from the hints. If the empty clause follows, then no
assignment satisfies the clauses.

This is the part of LRAT that needs no RAT steps: Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp,
"Efficient certified RAT verification", CADE 2017.
"""

from collections.abc import Iterable
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Flaw, Step, require

Clause = frozenset[int]


class Refutation(NamedTuple):
    """A clausal proof, as the lines of text that the certificate holds."""

    clauses: list[str]
    lemmas: list[str]


def contradiction(known: Iterable[Iterable[int]], step: Step, argument: Argument) -> int:
    """Check that the step refutes the clauses `known`, and return the number of its lemmas."""
    proof = Refutation(list(step["clauses"]), list(step["lemmas"]))
    premises = [frozenset(map(int, line.split())) for line in proof.clauses]
    _check_premises(premises, known)

    clauses = dict(enumerate(premises, start=1))
    for number, line in enumerate(proof.lemmas, start=len(premises) + 1):
        numbers = list(map(int, line.split()))
        separator = numbers.index(0)
        lemma = frozenset(numbers[:separator])
        hints = iter(numbers[separator + 1 :])
        if not _follows(lemma, map(clauses.__getitem__, hints)):
            raise Flaw(f"lemma {number} does not follow from the clauses that it cites")

        # A hint that was not read here would be exported unchecked, and another checker might read it.
        unread = next(hints, None)
        if unread is not None:
            raise Flaw(f"lemma {number} has the hint {unread} after its conflict")
        clauses[number] = lemma

    require(frozenset() in clauses.values(), "the lemmas reach no contradiction")
    argument.refutations.append(proof)
    return len(proof.lemmas)


def _check_premises(premises: list[Clause], known: Iterable[Iterable[int]]) -> None:
    """Check that each premise is a known clause. Those can be very many, so they are not kept in memory."""
    unjustified = set(premises)
    for clause in known:
        unjustified.discard(frozenset(clause))
    for number, premise in enumerate(premises, start=1):
        if premise in unjustified:
            raise Flaw(f"clause {number} does not follow from the graph")


def _follows(lemma: Clause, hints: Iterable[Clause]) -> bool:
    """Say whether the hints lead to a conflict if the lemma is false. No hint after the conflict is read."""
    false_literals = set(lemma)
    for hint in hints:
        open_literals = hint - false_literals
        if len(open_literals) != 1:
            is_conflict = not open_literals
            return is_conflict
        (true_literal,) = open_literals
        false_literals.add(-true_literal)
    return False
