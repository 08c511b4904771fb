"""A cover of the vertices by disjoint paths and cycles, in which an edge comes or goes in O(log n).

Each path or cycle is a splay tree of its vertices in order. A search that stays in one place keeps that
place near the roots, so its steps cost about the same in a graph of any size.

A cover is one array, so that a vertex's data share a cache line. Row v has these columns; -1 means none,
and so indexes a spare last row, whose `SIZE` and `KEYS` are 0.

    0, 1            v's children
    PARENT
    TURNED          1 if v's subtree reads backwards in its parent's order
    SIZE, KEYS      the number of vertices in v's subtree, and the sum of their hashes
    RING            at a root: the first vertex of a cycle, whose `LINK + 1` is the last; -1 for a path
    LINK, LINK + 1  v's neighbours in the cover, of which the first `FIXED` are forced
    DEFECT, SLOT    row k holds the k-th defect, and the last row their number; row v holds v's k

The defects are the ends of the paths and the first vertex of each cycle.
"""

from hcma.runtime.arrays import Array
from hcma.runtime.kernels import lean_kernel

PARENT, TURNED, SIZE, KEYS, RING, LINK, FIXED, SLOT, DEFECT = 2, 3, 4, 5, 6, 7, 9, 10, 11


@lean_kernel
def plant(cover: Array) -> None:
    """Make balanced trees, and the list of defects, from the links alone."""
    n = len(cover) - 1
    cover[-1, DEFECT] = 0
    for v in range(n):
        cover[v, SIZE], cover[v, SLOT] = 0, -1
    for closed in range(2):  # paths go first, from their ends
        for first in range(n):
            if cover[first, SIZE] or not (closed or cover[first, LINK + 1] < 0):
                continue
            # The trees grow like a binary counter. `spine` is the lowest vertex that awaits its right child.
            previous, v, spine, count = cover[first, LINK + 1], first, -1, 0
            while True:
                count += 1
                done = v < 0 or cover[v, SIZE] > 0
                below, carry = -1, 0 if done else count
                while carry % 2 == 0 and spine >= 0:
                    _adopt(cover, spine, 1, below)
                    below, spine, carry = spine, cover[spine, PARENT], carry // 2
                if done:
                    break
                mixed = (v + 1) * 0x2C1B3C6D & 0x7FFFFFFF
                cover[v, SIZE], cover[v, KEYS] = 1, (mixed ^ mixed >> 15) * 0x297A2D39 >> 16
                cover[v, PARENT], cover[v, TURNED] = spine, 0
                _adopt(cover, v, 0, below)
                spine, previous, v = v, v, cover[v, LINK] ^ cover[v, LINK + 1] ^ previous
            cover[below, RING] = first if closed else -1
            _set_defect(cover, first, 1)
            _set_defect(cover, previous, 1 - closed)


@lean_kernel
def splay(cover: Array, v: int) -> None:
    """Make v the root of its tree."""
    top = v
    while cover[v, PARENT] >= 0:
        top = parent = cover[v, PARENT]
        if cover[parent, PARENT] >= 0:
            top = cover[parent, PARENT]
            straight = (cover[parent, 1] == v) ^ cover[parent, TURNED] == (cover[top, 1] == parent)
            _lift(cover, parent if straight else v)
        _lift(cover, v)
    cover[v, RING] = cover[top, RING]


@lean_kernel
def side_of(cover: Array, root: int, v: int) -> int:
    """Which child of `root` has v below it, or -1 if v is in another tree."""
    while v >= 0 and cover[v, PARENT] != root:
        v = cover[v, PARENT]
    return -1 if v < 0 else int(cover[root, 1] == v)


@lean_kernel
def vertex_at(cover: Array, root: int, place: int) -> int:
    """One vertex of a tree for each `place` below its size. It becomes the root."""
    v = root
    while place != cover[cover[v, 0], SIZE]:
        if place < cover[cover[v, 0], SIZE]:
            v = cover[v, 0]
        else:
            v, place = cover[v, 1], place - cover[cover[v, 0], SIZE] - 1
    splay(cover, v)
    return v


@lean_kernel
def closes(cover: Array, first: int, u: int, v: int) -> bool:
    """Whether u-v joins the last vertex of a cycle to its first."""
    return (u == first or v == first) and bool(u + v - first == cover[first, LINK + 1])


@lean_kernel
def link(cover: Array, u: int, v: int) -> None:
    """Add an edge to the links alone."""
    cover[u, LINK + (cover[u, LINK] >= 0)] = v
    cover[v, LINK + (cover[v, LINK] >= 0)] = u


@lean_kernel
def tie(cover: Array, u: int, v: int) -> None:
    """Add an edge between two ends."""
    link(cover, u, v)
    for end in (u, v):
        _set_defect(cover, end, int(cover[end, LINK + 1] < 0))
    if not _join(cover, u, v):
        cover[v, RING] = v
        _set_defect(cover, v, 1)


@lean_kernel
def cut(cover: Array, u: int, v: int) -> None:
    """Remove an edge."""
    splay(cover, u)
    first, cover[u, RING] = cover[u, RING], -1
    if first < 0 or not closes(cover, first, u, v):
        side = side_of(cover, u, v)
        child, cover[u, side] = cover[u, side], -1
        cover[child, PARENT] = cover[child, RING] = -1
        cover[u, SIZE] -= cover[child, SIZE]
        cover[u, KEYS] -= cover[child, KEYS]
        if first >= 0:
            _join(cover, first, cover[first, LINK + 1])
    if first >= 0:
        _set_defect(cover, first, 0)
    for _ in range(2):
        cover[u, LINK], cover[u, LINK + 1] = cover[u, LINK] ^ cover[u, LINK + 1] ^ v, -1
        _set_defect(cover, u, 1)
        u, v = v, u


@lean_kernel
def _join(cover: Array, u: int, v: int) -> bool:
    """Hang u's path on v's, end to end, unless they are one path. Either way v is the root afterwards."""
    splay(cover, u)
    splay(cover, v)
    if cover[u, PARENT] >= 0:
        return False
    side = int(cover[v, 1] < 0)
    cover[u, TURNED] = cover[u, 1 - side] >= 0
    _adopt(cover, v, side, u)
    return True


@lean_kernel
def _adopt(cover: Array, parent: int, side: int, child: int) -> None:
    cover[parent, side], cover[child, PARENT] = child, parent
    cover[parent, SIZE] += cover[child, SIZE]
    cover[parent, KEYS] += cover[child, KEYS]


@lean_kernel
def _lift(cover: Array, v: int) -> None:
    """Rotate v above its parent."""
    parent, turned = cover[v, PARENT], cover[v, TURNED]
    above, side = cover[parent, PARENT], int(cover[parent, 1] == v)
    inner = cover[v, 1 ^ side ^ turned]
    cover[above, int(cover[above, 1] == parent)], cover[v, PARENT] = v, above
    cover[v, 1 ^ side ^ turned], cover[parent, PARENT] = parent, v
    cover[parent, side], cover[inner, PARENT] = inner, parent
    cover[inner, TURNED] ^= turned
    cover[v, TURNED], cover[parent, TURNED] = cover[parent, TURNED] ^ turned, turned
    for total in (SIZE, KEYS):
        whole = cover[parent, total]
        cover[parent, total] = whole - cover[v, total] + cover[inner, total]
        cover[v, total] = whole


@lean_kernel
def _set_defect(cover: Array, v: int, is_defect: int) -> None:
    count, slot = cover[-1, DEFECT], cover[v, SLOT]
    if is_defect and slot < 0:
        cover[count, DEFECT], cover[v, SLOT], cover[-1, DEFECT] = v, count, count + 1
    elif slot >= 0 and not is_defect:
        last = cover[count - 1, DEFECT]
        cover[slot, DEFECT], cover[last, SLOT] = last, slot
        cover[v, SLOT], cover[-1, DEFECT] = -1, count - 1
