"""Writes a certificate's clausal proof in the formats that other checkers read: DIMACS, DRAT and LRAT.

`clauses.py` explains how a certificate writes clauses and lemmas, and how they are numbered.
"""

from collections import defaultdict
from typing import BinaryIO

from hcma.check.clauses import Refutation


def write_dimacs(proof: Refutation, out: BinaryIO) -> None:
    """Write the formula that the proof refutes. Its header also counts variables that only lemmas have."""
    lines = [*proof.clauses, *proof.lemmas]
    variables = (abs(literal) for line in lines for literal in _literals(line))
    out.write(b"p cnf %d %d\n" % (max(variables, default=0), len(proof.clauses)))
    out.writelines(_line(_literals(clause)) for clause in proof.clauses)


def write_drat(proof: Refutation, out: BinaryIO) -> None:
    """Write the lemmas without their hints.

    Each lemma is deleted after its last use, because a checker that has no hints searches all that it keeps.
    """
    lemmas = _lemmas_to_empty_clause(proof)
    first_lemma_number = len(proof.clauses) + 1

    last_use = {hint: position for position, lemma in enumerate(lemmas) for hint in _hints(lemma)}
    deleted_after = defaultdict(list)
    for number, position in last_use.items():
        if number >= first_lemma_number and position < len(lemmas) - 1:
            deleted_after[position].append(lemmas[number - first_lemma_number])

    for position, lemma in enumerate(lemmas):
        out.write(_line(_literals(lemma)))
        for literals in map(_literals, deleted_after[position]):
            if len(literals) > 1:  # Checkers disagree on what it means to delete a unit clause.
                out.write(b"d " + _line(literals))


def write_lrat(proof: Refutation, out: BinaryIO) -> None:
    """Write the lemmas with their numbers and hints."""
    lemmas = _lemmas_to_empty_clause(proof)
    for number, lemma in enumerate(lemmas, start=len(proof.clauses) + 1):
        out.write(_line([number, *map(int, lemma.split())]))


def is_trivial(proof: Refutation) -> bool:
    """Say whether the formula itself holds the empty clause."""
    return any(not clause.strip() for clause in proof.clauses)


def _lemmas_to_empty_clause(proof: Refutation) -> list[str]:
    """Return lemmas that end with the empty clause, which other checkers want even if the formula has it."""
    for count, lemma in enumerate(proof.lemmas, start=1):
        first_number = int(lemma.split(maxsplit=1)[0])
        if first_number == 0:
            return proof.lemmas[:count]

    clauses = [clause.strip() for clause in proof.clauses]
    empty_clause_number = clauses.index("") + 1
    return [*proof.lemmas, f"0 {empty_clause_number}"]


def _literals(line: str) -> list[int]:
    """Return the literals of a clause, or of a lemma, where a 0 ends them."""
    numbers = [*map(int, line.split()), 0]
    return numbers[: numbers.index(0)]


def _hints(lemma: str) -> list[int]:
    numbers = list(map(int, lemma.split()))
    return numbers[numbers.index(0) + 1 :]


def _line(numbers: list[int]) -> bytes:
    return " ".join(map(str, [*numbers, "0\n"])).encode()
