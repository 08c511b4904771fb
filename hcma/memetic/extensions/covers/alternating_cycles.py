"""Two ways to find an alternating cycle of a 2-factor: a random walk, and a search across a border.

Each leaves it in `trail` as `flips` takes it, and returns its bounds there, equal if it found none, and the
work done. Every vertex must have three or more edges, and at most one that is forced.
"""

from hcma.memetic.extensions.covers.cover import FIXED, LINK, SIZE, side_of
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import lean_kernel, random_below

HUB = 16  # a hub has so many times the degree of its neighbour, as the vertex added for a path has
MARK, PIVOT, PREVIOUS, QUEUE = range(4)  # the columns of `tree`


@lean_kernel
def wander(
    start: Ints, neighbour: Ints, cover: Array, v: int, limit: int, trail: Ints, met: Ints, random: Array
) -> tuple[int, int, int]:
    """Walk at random from v, by edges in and out of the 2-factor in turn, until the walk closes.

    `met[2v + t % 2]` is the step t at which a walk last met v; it is stale unless `trail[t]` agrees.
    """
    # Most walks avoid hubs. Else nearly all would be drawn there, away from the cycle that they are to merge.
    hub = HUB if random_below(random, 8) else len(cover)
    t, trail[0], met[2 * v] = 0, v, 0
    for step in range(limit):
        v, usable = trail[t], True
        if t % 2:
            degree = start[v + 1] - start[v]
            i = start[v] + random_below(random, degree - 2)
            # Rows are sorted, so this steps over the two links.
            i += neighbour[i] >= min(cover[v, LINK], cover[v, LINK + 1])
            i += neighbour[i] >= max(cover[v, LINK], cover[v, LINK + 1])
            w = neighbour[i]
            usable = start[w + 1] - start[w] < hub * degree
        else:
            w = _free_link(cover, v, random)
        back = met[2 * w + t % 2]
        if usable and not (back < t and trail[back] == w and trail[back + 1] == v):
            t += 1
            trail[t], first = w, met[2 * w + t % 2]
            if first < t and trail[first] == w:
                return first + t % 2, t + t % 2, step
            met[2 * w + t % 2] = t
        else:  # an odd cycle may have led back to an edge of the walk, so retreat
            t = max(0, t - 1 - random_below(random, 3 if random_below(random, 4) else 12))
    return 0, 0, limit


@lean_kernel
def bridge(
    start: Ints, neighbour: Ints, cover: Array, root: int, limit: int, trail: Ints, tree: Ints, random: Array
) -> tuple[int, int, int]:
    """Take an edge out of the cycle of `root`, and rotate the two ends that this leaves until they meet.

    The search is breadth first. A rotation ties an end to a pivot, and the vertex that the pivot lets go is
    the next end. A pivot's mark is `taken`, and an end's is 1 or 2 more, by its side; lower ones are stale.
    """
    v, w, work = _border(start, neighbour, cover, root, random)
    if w < 0:
        return 0, 0, work
    taken = tree[-1, MARK] = tree[-1, MARK] + 3
    for side in range(2):
        end = _free_link(cover, v, random)
        tree[v, MARK], tree[end, MARK], tree[side, QUEUE] = taken, taken + 1 + side, end
        tree[end, PIVOT], tree[end, PREVIOUS], v = v, -1, w
    done, queued, limit = 0, 2, limit + work
    while done < queued and work < limit:
        end, done = tree[done, QUEUE], done + 1
        own, degree = tree[end, MARK], start[end + 1] - start[end]
        if own == taken:
            continue
        i, work = start[end] + random_below(random, degree), work + degree
        for _ in range(degree):
            i = i + 1 if i + 1 < start[end + 1] else start[end]
            pivot = neighbour[i]
            mark = tree[pivot, MARK]
            if pivot == cover[end, LINK] or pivot == cover[end, LINK + 1]:
                continue
            if mark > taken and mark != own:
                middle = len(cover)
                return _lay(tree, end, trail, middle - 1, -1) + 1, _lay(tree, pivot, trail, middle, 1), work
            # Two adjacent ends of one pivot would block each other, so the later one becomes a pivot.
            waiting = done < queued and tree[done, QUEUE] == pivot
            if mark < taken or (waiting and mark == own and tree[pivot, PIVOT] == tree[end, PIVOT]):
                side = random_below(random, 2)
                for _ in range(2):
                    side = 1 - side
                    loser = cover[pivot, LINK + side]
                    if side >= cover[pivot, FIXED] and tree[loser, MARK] < taken:
                        tree[pivot, MARK], tree[loser, MARK], tree[queued, QUEUE] = taken, own, loser
                        tree[loser, PIVOT], tree[loser, PREVIOUS] = pivot, end
                        queued += 1
    return 0, 0, work


@lean_kernel
def _border(start: Ints, neighbour: Ints, cover: Array, root: int, random: Array) -> tuple[int, int, int]:
    """The next edge along a cycle that leads to another cycle, but not to a hub, and the work done."""
    previous, v, work = cover[root, LINK + random_below(random, 2)], root, 0
    for _ in range(cover[root, SIZE]):
        following = cover[v, LINK] ^ cover[v, LINK + 1] ^ previous
        degree = start[v + 1] - start[v]
        i = start[v] + random_below(random, degree)
        for _ in range(degree):
            i = i + 1 if i + 1 < start[v + 1] else start[v]
            w = neighbour[i]
            if w != previous and w != following and w != root and start[w + 1] - start[w] < HUB * degree:
                work += 3
                if side_of(cover, root, w) < 0:
                    return v, w, work
        previous, v = v, following
    return root, -1, work


@lean_kernel
def _lay(tree: Ints, end: int, trail: Ints, at: int, step: int) -> int:
    """Write the rotations from an end back to the border into `trail`. Returns the next index."""
    while end >= 0:
        trail[at], trail[at + step] = end, tree[end, PIVOT]
        end, at = tree[end, PREVIOUS], at + 2 * step
    return at


@lean_kernel
def _free_link(cover: Array, v: int, random: Array) -> int:
    return int(cover[v, LINK + (cover[v, FIXED] or random_below(random, 2))])
