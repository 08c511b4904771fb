"""A certificate's clausal proof in the files that other checkers read."""

from collections import defaultdict
from typing import BinaryIO

from hcma.check.clauses import Refutation


def write_dimacs(proof: Refutation, out: BinaryIO) -> None:
    literals = (x for line in [*proof.clauses, *proof.lemmas] for x in _split(line)[0])
    out.write(b"p cnf %d %d\n" % (max(map(abs, literals), default=0), len(proof.clauses)))
    out.writelines(_line(_split(clause)[0]) for clause in proof.clauses)


def write_drat(proof: Refutation, out: BinaryIO) -> None:
    """A lemma is deleted after its last use, which spares a checker that has no hints much search."""
    last_use = {hint: i for i, lemma in enumerate(proof.lemmas) for hint in _split(lemma)[1]}
    spent = defaultdict(list)
    for number, i in last_use.items():
        if number > len(proof.clauses) and i < len(proof.lemmas) - 1:
            spent[i].append(proof.lemmas[number - len(proof.clauses) - 1])
    for i, lemma in enumerate(_lemmas(proof)):
        out.write(_line(_split(lemma)[0]))
        unused = (_split(line)[0] for line in spent[i])
        out.writelines(b"d " + _line(literals) for literals in unused if len(literals) > 1)


def write_lrat(proof: Refutation, out: BinaryIO) -> None:
    for number, lemma in enumerate(_lemmas(proof), len(proof.clauses) + 1):
        out.write(_line([number, *map(int, lemma.split())]))


def _lemmas(proof: Refutation) -> list[str]:
    """Other checkers want the empty clause derived, even where it is given."""
    return proof.lemmas or [f"0 {[clause.strip() for clause in proof.clauses].index('') + 1}"]


def _split(line: str) -> tuple[list[int], list[int]]:
    """The literals and the hints."""
    numbers = [*map(int, line.split()), 0]
    end = numbers.index(0)
    return numbers[:end], numbers[end + 1 : -1]


def _line(numbers: list[int]) -> bytes:
    return " ".join(map(str, [*numbers, "0\n"])).encode()
