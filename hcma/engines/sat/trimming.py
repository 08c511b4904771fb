"""Cuts CaDiCaL's proof down to the clauses and lemmas that the contradiction needs.

The proof is a text in the LRAT format. A line "ID LITERALS 0 HINTS 0" derives a lemma from the earlier
clauses whose IDs are its hints, and a line "ID d ..." deletes clauses. Read backward from the empty clause,
the hints show which lines are needed. Those are then numbered anew, from 1.
"""

import mmap
from collections.abc import Iterator
from itertools import count
from typing import IO, NamedTuple

from hcma.core.protocol import Context, Step
from hcma.runtime.deadline import Deadline
from hcma.runtime.limits import MAX_BYTES

_COPIES = 4  # of a proof's text may be in memory at once, until it is written
_LINES_PER_CHECK = 100  # the deadline is checked after so many lines


class _Lemma(NamedTuple):
    id: bytes
    literals: bytes
    hints: bytes


def trimmed(given: list[list[int]], trace: IO[bytes], context: Context) -> Step | None:
    """Return the "clauses" and "lemmas" of a certificate, from the trace of a refutation of `given`.

    Returns None if the trace is incomplete, or if the proof would not fit in memory or in a readable file.
    """
    if [] in given:
        return {"clauses": [""], "lemmas": []}
    if trace.seek(0, 2) == 0:
        return None

    most_bytes = min(context.memory_left() // _COPIES, MAX_BYTES * 9 // 10)
    with mmap.mmap(trace.fileno(), 0, access=mmap.ACCESS_READ) as text:
        lemmas, needed = _needed_lemmas(text, most_bytes, context.deadline)
        if not lemmas:
            return None
        clauses = {id_: clause for id_, clause in zip(_given_ids(text), given, strict=False) if id_ in needed}

    old_ids = [*clauses, *(lemma.id for lemma in reversed(lemmas))]
    new_id = {old: str(new) for new, old in enumerate(old_ids, 1)}
    if not needed <= new_id.keys():
        return None

    lines = []
    while lemmas:  # each lemma is freed as its line is made
        if len(lemmas) % _LINES_PER_CHECK == 0:
            context.deadline.check()
        lemma = lemmas.pop()
        hints = " ".join(map(new_id.__getitem__, lemma.hints.split()))
        lines.append(f"{lemma.literals.decode()} 0 {hints}".lstrip())
    return {"clauses": [" ".join(map(str, clause)) for clause in clauses.values()], "lemmas": lines}


def _needed_lemmas(text: mmap.mmap, most_bytes: int, deadline: Deadline) -> tuple[list[_Lemma], set[bytes]]:
    """Return the needed lemmas, last first, and the IDs that they cite. Past `most_bytes`, return none."""
    lemmas: list[_Lemma] = []
    needed: set[bytes] = set()
    size = 0
    for i, line in enumerate(_lines_backward(text)):
        if i % _LINES_PER_CHECK == 0:
            deadline.check()
        id_, _, rest = line.partition(b" ")
        if lemmas:
            is_needed = id_ in needed and not rest.startswith(b"d")
        else:
            is_needed = rest.startswith(b"0 ") and rest.endswith(b" 0")  # the empty clause
        if not is_needed:
            continue

        size += len(line)
        if size > most_bytes:
            return [], set()
        literals, _, hints = (b" " + rest.removesuffix(b" 0")).partition(b" 0 ")
        lemmas.append(_Lemma(id_, literals, hints))
        needed.update(hints.split())
    return lemmas, needed


def _lines_backward(text: mmap.mmap) -> Iterator[bytes]:
    end = text.rfind(b"\n")
    while end > 0:
        start = text.rfind(b"\n", 0, end)
        yield text[start + 1 : end]
        end = start


def _given_ids(text: mmap.mmap) -> Iterator[bytes]:
    """Yield the IDs of the given clauses, in order.

    CaDiCaL numbers given and derived clauses alike as they come, and traces only the derived ones. So the IDs
    of the given clauses are the gaps in the trace.
    """
    next_id = 1
    for line in iter(text.readline, b""):
        id_, first_word, _ = line.split(b" ", 2)
        if first_word != b"d":
            yield from (b"%d" % i for i in range(next_id, int(id_)))
            next_id = int(id_) + 1
    yield from (b"%d" % i for i in count(next_id))
