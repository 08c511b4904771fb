"""Exhaustive search in plain Python, for graphs so small that loading any other engine would take longer."""

import numpy as np

from hcma.engines.protocol import Answer, found, refuted, undecided
from hcma.graph import Graph


def backtrack(piece: Graph, steps: int) -> Answer:
    """Extend a path from one vertex in every way, for at most `steps` steps. Vertex sets are bit masks."""
    near, must = [0] * piece.n, [0] * piece.n
    for (u, v), forced in zip(piece.edges.tolist(), piece.forced.tolist(), strict=True):
        near[u] |= 1 << v
        near[v] |= 1 << u
        must[u] |= forced << v
        must[v] |= forced << u
    home = min(range(piece.n), key=lambda v: (not must[v], near[v].bit_count()))
    path = [home]

    def extend(v: int, came_from: int, unvisited: int) -> bool:
        nonlocal steps
        steps -= 1
        due = must[v] & ~came_from
        if not unvisited:
            closes = near[v] >> home & 1 and not due & ~(1 << home)
            return bool(closes and not must[home] & ~(1 << v | 1 << path[1]))
        if steps < 0 or not near[home] & unvisited:
            return False
        options = near[v] & unvisited
        if v != home:
            # A neighbour left with under two other edges can be reached now or never.
            for w in _members(options):
                if (near[w] & (unvisited | 1 << home)).bit_count() < 2:
                    due |= 1 << w
            if due & (due - 1):
                return False
        for w in _members(options & due if due else options):
            path.append(w)
            if extend(w, 1 << v, unvisited ^ 1 << w):
                return True
            path.pop()
        return False

    if extend(home, 0, (1 << piece.n) - 1 ^ 1 << home):
        return found("backtrack", np.array(path))
    if steps < 0:
        return undecided("backtracking ran out of steps")
    return refuted("backtrack", "an exhaustive search of all paths finds no cycle")


def _members(mask: int) -> list[int]:
    members = []
    while mask:
        members.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return members
