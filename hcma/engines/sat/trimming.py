"""From CaDiCaL's LRAT trace to the lemmas that the contradiction needs."""

import mmap
from collections.abc import Iterator
from itertools import count
from typing import IO

from hcma.core.protocol import Context, Step
from hcma.runtime.limits import MAX_BYTES

_COPIES = 4  # of a proof's text that may be in memory at once, until it is written


def trimmed(given: list[list[int]], trace: IO[bytes], context: Context) -> Step | None:
    """None if the trace is incomplete, or the proof would not fit in memory or in a file that can be read.

    A line of the trace is "ID LITERALS 0 HINTS 0", or "ID d ..." for a deletion.
    """
    if [] in given:
        return {"clauses": [""], "lemmas": []}
    if not trace.seek(0, 2):
        return None
    room = min(context.memory_left() // _COPIES, MAX_BYTES * 9 // 10)
    needed: set[bytes] = set()
    kept: list[tuple[bytes, bytes, bytes]] = []
    with mmap.mmap(trace.fileno(), 0, access=mmap.ACCESS_READ) as text:
        for i, line in enumerate(_backwards(text)):
            if i % 200 == 0:
                context.deadline.check()
            name, _, rest = line.partition(b" ")
            if name in needed if kept else rest.startswith(b"0 ") and rest.endswith(b" 0"):
                if rest.startswith(b"d"):
                    continue
                literals, _, hints = (b" " + rest[:-2]).partition(b" 0 ")
                needed.update(hints.split())
                kept.append((name, literals, hints))
                if (room := room - len(line)) < 0:
                    return None
        used = [
            (name, clause) for name, clause in zip(_given_names(text), given, strict=False) if name in needed
        ]
    number = {name: str(i) for i, (name, *_) in enumerate([*used, *reversed(kept)], 1)}
    if not kept or not needed <= number.keys():
        return None
    lemmas = []
    while kept:
        if len(kept) % 100 == 0:
            context.deadline.check()
        _, literals, hints = kept.pop()
        lemmas.append(f"{literals.decode()} 0 {' '.join(map(number.__getitem__, hints.split()))}".lstrip())
    return {"clauses": [" ".join(map(str, clause)) for _, clause in used], "lemmas": lemmas}


def _backwards(text: mmap.mmap) -> Iterator[bytes]:
    end = text.rfind(b"\n")
    while end > 0:
        start = text.rfind(b"\n", 0, end)
        yield text[start + 1 : end]
        end = start


def _given_names(text: mmap.mmap) -> Iterator[bytes]:
    """CaDiCaL numbers given and derived clauses alike as they come, and traces only the derived ones."""
    following = 1
    for line in iter(text.readline, b""):
        name, first, _ = line.split(b" ", 2)
        if first != b"d":
            yield from (b"%d" % i for i in range(following, int(name)))
            following = int(name) + 1
    yield from (b"%d" % i for i in count(following))
