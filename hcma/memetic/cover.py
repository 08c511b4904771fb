"""Kernels on a cover of the vertices by disjoint paths and cycles.

`links[v]` holds v's up to two neighbours in the cover, padded with -1 on the right, so the vertex after v
is `links[v, 0] ^ links[v, 1] ^ previous`. The defects are the ends of paths and one vertex of each cycle.
`defects[LIST, :count]` lists them, `defects[SLOT, v]` is v's place there or -1, and `defects[LIST, -1]` is
the count. `ring[v]` names the cycle through v, and is -1 on a path.
"""

from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import kernel

LIST, SLOT = 0, 1


@kernel
def set_defect(defects: Ints, v: int, is_defect: bool) -> None:
    count, slot = defects[LIST, -1], defects[SLOT, v]
    if is_defect and slot < 0:
        defects[LIST, count], defects[SLOT, v] = v, count
        defects[LIST, -1] = count + 1
    elif slot >= 0 and not is_defect:
        last = defects[LIST, count - 1]
        defects[LIST, slot], defects[SLOT, last] = last, slot
        defects[SLOT, v], defects[LIST, -1] = -1, count - 1


@kernel
def tie(links: Ints, defects: Ints, u: int, v: int) -> None:
    for _ in range(2):
        links[u, 1 if links[u, 0] >= 0 else 0] = v
        set_defect(defects, u, links[u, 1] < 0)
        u, v = v, u


@kernel
def cut(links: Ints, defects: Ints, u: int, v: int) -> None:
    for _ in range(2):
        links[u, 0], links[u, 1] = links[u, 0] ^ links[u, 1] ^ v, -1
        set_defect(defects, u, links[u, 1] < 0)
        u, v = v, u


@kernel
def name_cycle(links: Ints, defects: Ints, ring: Ints, v: int, name: int) -> None:
    """Record the cycle that has just closed at v."""
    set_defect(defects, v, True)
    previous = links[v, 0]
    while ring[v] < 0:
        ring[v] = name
        previous, v = v, links[v, 0] ^ links[v, 1] ^ previous


@kernel
def open_cycle(links: Ints, defects: Ints, ring: Ints, v: int) -> None:
    """Forget the cycle through v, which is about to be cut."""
    previous = links[v, 0]
    while ring[v] >= 0:
        ring[v] = -1
        if defects[SLOT, v] >= 0:
            set_defect(defects, v, False)
        previous, v = v, links[v, 0] ^ links[v, 1] ^ previous


@kernel
def follow(links: Ints, keys: Ints, previous: int, v: int) -> tuple[int, int, int]:
    """Walk a path from v, away from `previous`: its end, the number of vertices met, and their keys' sum."""
    length, total = 1, keys[v]
    while True:
        following = links[v, 0] ^ links[v, 1] ^ previous
        if following < 0:
            return v, length, total
        previous, v = v, following
        length += 1
        total += keys[v]
