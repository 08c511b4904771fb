"""Decides the graphs of some lines, one after another, and verifies each cycle against its line."""

from typing import Any, NamedTuple

import numpy as np

from hcma.problems.streams.decode import INTO, MOST_VERTICES, ONE, decode
from hcma.problems.streams.search import FOUND, NONE, Scratch, everyone, search
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import bit_count, lean_kernel, lowest_bit

# What became of a line. From STARVED to EXHAUSTED these are proofs that there is no cycle.
SOLVED, STARVED, APART, CUT, EXHAUSTED, HARD, UNREAD, WRONG = range(8)

_FIRST_PATIENCE = 12  # dead ends before looking for a cut vertex, and beginning again
_RETURN_AFTER = 300_000  # dead ends, so that Python can take Ctrl-C


class Asked(NamedTuple):
    path: bool
    start: int  # or -1
    end: int
    seed: int
    directed: bool  # the user expects arcs, and gets a note from the reader if there are none
    patience: int  # of the last search, before the graph counts as hard


class Findings(NamedTuple):
    """A row for each line."""

    outcome: Array
    vertices: Array
    edges: Array
    directed: Array
    order: Array  # the cycle or path; after STARVED or CUT, its first entry is the vertex at fault


@lean_kernel
def decide(
    text: Array, starts: Ints, line: int, asked: Asked, findings: Findings, sets: Ints, scratch: Scratch
) -> int:
    """Go on from `line` for a while, and give the next one. Line i and its end are at `starts[i:i + 2]`.

    `sets` has three rows of room for bit sets.
    """
    near, posed, spare = sets[0], sets[1], sets[2]
    effort = 0
    while line < len(starts) - 1 and effort < _RETURN_AFTER:
        n, edges, directed = decode(text, starts[line], starts[line + 1] - 1, near)
        outcome, order = UNREAD, findings.order[line]
        if edges >= 0 and n >= 3 and max(asked.start, asked.end) < n and directed >= asked.directed:
            size = _pose(near, n, directed, asked, posed)
            outcome, spent = _settle(posed, size, size > n, directed, asked, order, spare, scratch)
            effort += spent
            if outcome == SOLVED:
                _trace(scratch.chosen, size, n, directed, asked, spare, order)
                outcome = SOLVED if verified(near, n, asked, order) else WRONG
            elif asked.path and size == n:
                outcome = HARD
        findings.outcome[line], findings.directed[line] = outcome, directed
        findings.vertices[line], findings.edges[line] = n, edges
        line += 1
    return line


@lean_kernel
def _pose(near: Ints, n: int, directed: bool, asked: Asked, posed: Ints) -> int:
    """A path is a cycle through one more vertex, the hub. Without room for that, any cycle gives a path."""
    for v in range(n):
        posed[v], posed[INTO + v] = near[v], near[INTO + v]
    if not asked.path:
        return n
    if n == MOST_VERTICES:
        if max(asked.start, asked.end) >= 0:
            posed[0] = 0  # not between given ends, so let the search fail at once
        return n
    firsts = everyone(n) if asked.start < 0 else ONE << asked.start
    lasts = everyone(n) if asked.end < 0 else ONE << asked.end
    if not directed:
        firsts = lasts = firsts | lasts
    posed[n], posed[INTO + n] = firsts, lasts
    for v in range(n):
        posed[v] |= (lasts >> v & 1) << n
        posed[INTO + v] |= (firsts >> v & 1) << n
    return n + 1


@lean_kernel
def _settle(
    near: Ints, n: int, hub: bool, directed: bool, asked: Asked, order: Array, spare: Ints, scratch: Scratch
) -> tuple[int, int]:
    """The outcome, and the dead ends met. Searches begin again with more patience, as luck varies."""
    for v in range(n):
        if (not near[v] or not near[INTO + v]) if directed else bit_count(near[v]) < 2:
            order[0] = v
            return STARVED, 0
    pinned = -1 if not hub else asked.start if directed or asked.start >= 0 else asked.end
    patience, dice, effort = _FIRST_PATIENCE, asked.seed, 0
    while patience <= asked.patience:
        dice = (dice ^ dice >> 29) * 0x2545F4914F6CDD1D + 1
        root = n - 1 if hub else (dice >> 32 & 0xFFFF) * n >> 16
        outcome, spent = search(near, n, directed, root, pinned, dice, patience, scratch)
        effort += spent
        if outcome == FOUND:
            return SOLVED, effort
        cut = _cut_vertex(near, n, directed, spare) if patience == _FIRST_PATIENCE else -1
        if cut >= 0:
            order[0] = cut
            return (APART if cut >= n - hub else CUT), effort
        if outcome == NONE:
            return EXHAUSTED, effort
        patience *= 4
    return HARD, effort


@lean_kernel
def _cut_vertex(near: Ints, n: int, directed: bool, stack: Ints) -> int:
    """A vertex without which the graph falls apart, n if it is apart already, or else -1.

    The depth-first `stack` holds vertices, and from INTO on the neighbours of each one's subtree so far.
    """
    unseen, ancestors = everyone(n) & ~ONE, ONE
    depth, cut = 0, -1
    stack[0] = stack[INTO] = 0
    while True:
        v = stack[depth]
        around = near[v] | near[INTO + v] * directed
        if around & unseen:
            w = lowest_bit(around & unseen)
            if depth == 0 and unseen != everyone(n) & ~ONE:
                cut = v
            unseen, ancestors = unseen & ~(ONE << w), ancestors | ONE << w
            depth += 1
            stack[depth], stack[INTO + depth] = w, 0
        elif depth == 0:
            return n if unseen else cut
        else:
            reach = stack[INTO + depth] | around
            ancestors &= ~(ONE << v)
            depth -= 1
            stack[INTO + depth] |= reach
            if depth and not reach & ancestors & ~(ONE << stack[depth]):
                cut = stack[depth]


@lean_kernel
def _trace(chosen: Array, size: int, n: int, directed: bool, asked: Asked, links: Ints, order: Array) -> None:
    """Put the edges in order, from vertex 0 or from after the hub. `links[v]` XORs v's two neighbours."""
    home = n if size > n else 0
    v: Any = 0
    for i in range(size):
        links[i] = 0
    for i in range(size):
        tail, head = chosen[i, 0], chosen[i, 1]
        links[tail] ^= head
        links[head] ^= tail
        v = np.int64(head) if tail == home else np.int64(tail) if head == home and not directed else v
    if size > n and (v == asked.end or links[home] ^ v == asked.start):
        v ^= links[home]
    previous = home
    order[0] = 0
    for i in range(0 if size > n else 1, n):
        order[i] = v
        previous, v = v, links[v & 63] ^ previous


@lean_kernel
def verified(near: Ints, n: int, asked: Asked, order: Array) -> bool:
    """Whether `order` answers the question, in the graph as it was decoded."""
    seen, joined = np.int64(0), ONE
    for i in range(n):
        v = order[i]
        if v >= n:
            return False
        seen |= ONE << v
        if i + 1 < n or not asked.path:
            joined &= near[v] >> order[i + 1 if i + 1 < n else 0]
    ends = (asked.start < 0 or order[0] == asked.start) and (asked.end < 0 or order[n - 1] == asked.end)
    return bool(joined and seen == everyone(n) and ends)
