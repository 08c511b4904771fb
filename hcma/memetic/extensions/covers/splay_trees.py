"""The splay trees of a cover: one for each path or cycle, with its vertices in order.

A splay tree (Sleator and Tarjan, 1985) moves each vertex that is visited to the root. An operation takes
O(log n) amortised time. A search that stays in one part of the graph keeps that part near the roots, so its
steps cost about the same in a graph of any size.

A path can be turned round in constant time, by marking its root as REVERSED. The marks are never pushed down
the tree; a rotation takes them into account instead. `layout.py` explains the columns. A `side` is one of
the columns LEFT and RIGHT, which are 0 and 1, so `1 - side` is the other and `side ^ mark` applies a mark.
"""

from hcma.memetic.extensions.covers.layout import (
    CYCLE_START,
    HASH,
    LEFT,
    PARENT,
    REVERSED,
    RIGHT,
    SECOND_LINK,
    SIZE,
    other_link,
)
from hcma.runtime.arrays import Array
from hcma.runtime.kernels import inner_kernel, lean_kernel


@lean_kernel
def splay(cover: Array, v: int) -> None:
    """Make v the root of its tree."""
    old_root = v
    while cover[v, PARENT] >= 0:
        parent = cover[v, PARENT]
        grandparent = cover[parent, PARENT]
        old_root = parent
        if grandparent >= 0:
            old_root = grandparent
            lower_side = _side_below(cover, parent, v) ^ cover[parent, REVERSED]
            is_zig_zig = lower_side == _side_below(cover, grandparent, parent)
            _rotate_up(cover, parent if is_zig_zig else v)
        _rotate_up(cover, v)

    cover[v, CYCLE_START] = cover[old_root, CYCLE_START]


@lean_kernel
def side_of(cover: Array, root: int, v: int) -> int:
    """The side of `root` below which v lies, or -1 if v is the root itself or is in another tree."""
    while v >= 0 and cover[v, PARENT] != root:
        v = cover[v, PARENT]
    if v < 0:
        return -1
    return _side_below(cover, root, v)


@lean_kernel
def splay_vertex_at(cover: Array, root: int, rank: int) -> int:
    """Find the vertex of a given rank in a tree, make it the root, and return it.

    The ranks ignore reversals. That is enough for drawing a vertex at random, since each has one rank.
    """
    v = root
    while True:
        size_on_left = cover[cover[v, LEFT], SIZE]
        if rank == size_on_left:
            break
        if rank < size_on_left:
            v = cover[v, LEFT]
        else:
            rank -= size_on_left + 1
            v = cover[v, RIGHT]

    splay(cover, v)
    return v


@lean_kernel
def concatenate(cover: Array, u: int, v: int) -> bool:
    """Join the trees of two paths at their ends u and v. Returns False if they are one tree already.

    In both cases v is the root afterwards.
    """
    splay(cover, u)
    splay(cover, v)
    if cover[u, PARENT] >= 0:  # splaying v has moved u from the root
        return False

    # An end at the root has no child on one side. The path of u goes there, turned so that u is next to v.
    free_side = RIGHT if cover[v, RIGHT] < 0 else LEFT
    cover[u, REVERSED] = cover[u, 1 - free_side] >= 0
    _attach(cover, v, free_side, u)
    return True


@lean_kernel
def split(cover: Array, root: int, v: int) -> None:
    """Detach the subtree of `root` that holds v. It becomes the tree of a path."""
    side = side_of(cover, root, v)
    child = cover[root, side]

    cover[root, side] = -1
    cover[root, SIZE] -= cover[child, SIZE]
    cover[root, HASH] -= cover[child, HASH]

    cover[child, PARENT] = -1
    cover[child, CYCLE_START] = -1


@lean_kernel
def build_tree(cover: Array, first: int) -> tuple[int, int]:
    """Make a balanced tree of the path or cycle that the links lead along. Returns its root and last vertex.

    `first` is an end of the path, or any vertex of the cycle. All its vertices must have a SIZE of 0.

    The tree grows in one pass, like a binary counter. The vertices that still await their right child form
    a stack, which is chained through PARENT. The k-th vertex completes as many of them as k has trailing
    zero bits, and takes the result as its left child.
    """
    stack = -1
    count = 0
    previous = cover[first, SECOND_LINK]
    v = first
    while v >= 0 and cover[v, SIZE] == 0:
        count += 1
        completed = -1
        bits = count
        while bits % 2 == 0:
            _attach(cover, stack, RIGHT, completed)
            completed = stack
            stack = cover[stack, PARENT]
            bits //= 2

        cover[v, SIZE] = 1
        cover[v, HASH] = _hash(v)
        cover[v, REVERSED] = 0
        cover[v, PARENT] = stack
        _attach(cover, v, LEFT, completed)
        stack = v

        following = other_link(cover, v, previous)
        previous = v
        v = following

    root = -1
    while stack >= 0:
        _attach(cover, stack, RIGHT, root)
        root = stack
        stack = cover[stack, PARENT]
    return root, previous


@lean_kernel
def _rotate_up(cover: Array, v: int) -> None:
    """Rotate v above its parent, and keep the order of the vertices."""
    parent = cover[v, PARENT]
    grandparent = cover[parent, PARENT]
    is_reversed = cover[v, REVERSED]
    side = _side_below(cover, parent, v)

    # The inner child of v is the one that lies between v and its parent. It changes from v to the parent.
    inner_side = (1 - side) ^ is_reversed
    inner_child = cover[v, inner_side]

    cover[grandparent, _side_below(cover, grandparent, parent)] = v
    cover[v, PARENT] = grandparent
    cover[v, inner_side] = parent
    cover[parent, PARENT] = v
    cover[parent, side] = inner_child
    cover[inner_child, PARENT] = parent

    # A mark is relative to the parent, so the three vertices with a new parent need new marks.
    cover[inner_child, REVERSED] ^= is_reversed
    cover[v, REVERSED] = cover[parent, REVERSED] ^ is_reversed
    cover[parent, REVERSED] = is_reversed

    for column in (SIZE, HASH):
        total = cover[parent, column]
        cover[parent, column] = total - cover[v, column] + cover[inner_child, column]
        cover[v, column] = total


@lean_kernel
def _attach(cover: Array, parent: int, side: int, child: int) -> None:
    """Hang a subtree, which may be -1, on a free side of `parent`."""
    cover[parent, side] = child
    cover[child, PARENT] = parent
    cover[parent, SIZE] += cover[child, SIZE]
    cover[parent, HASH] += cover[child, HASH]


@inner_kernel
def _side_below(cover: Array, parent: int, child: int) -> int:
    return RIGHT if cover[parent, RIGHT] == child else LEFT


@inner_kernel
def _hash(v: int) -> int:
    """Scramble a vertex number, so that different sets of vertices seldom have the same sum."""
    mixed = ((v + 1) * 0x2C1B3C6D) & 0x7FFFFFFF
    mixed ^= mixed >> 15
    return (mixed * 0x297A2D39) >> 16
