"""Covers the graph with greedy paths, and closes those into a 2-factor by rotations.

A *2-factor* is a set of cycles that together visit each vertex once. `alternating.py` explains the arrays.
"""

import numpy as np

from hcma.engines.rotation.alternating import QUEUE, SEEN, SIDE, grow, relink, rotate
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import dual_kernel, random_below, stopped

# A random number below this breaks the ties between neighbours.
_TIE_BREAKS = 1 << 16


@dual_kernel
def greedy_paths(start: Ints, neighbour: Ints, mate: Ints, seeds: Ints, random: Array) -> None:
    """Extend the paths in `mate` from each vertex in the order `seeds`, and in both directions.

    A path always steps to the neighbour that has the fewest options left, as in Warnsdorff's rule.
    """
    n = len(mate)
    options = start[1:] - start[:-1]  # for each vertex, its neighbours that still lack an edge
    far_end = np.arange(n)  # for the end of a path, its other end

    for v in range(n):
        if mate[v, 1] >= 0:
            for i in range(start[v], start[v + 1]):
                options[neighbour[i]] -= 1
        elif mate[v, 0] >= 0:
            previous = v
            end = mate[v, 0]
            while mate[end, 1] >= 0:
                following = mate[end, 0] + mate[end, 1] - previous
                previous = end
                end = following
            far_end[v] = end

    for turn in range(2 * n):
        v = seeds[turn // 2]
        while mate[v, 1] < 0:
            best = -1
            best_score = 0
            for i in range(start[v], start[v + 1]):
                w = neighbour[i]
                if mate[w, 1] < 0 and w != far_end[v]:
                    score = options[w] * _TIE_BREAKS + random_below(random, _TIE_BREAKS)
                    if best < 0 or score < best_score:
                        best = w
                        best_score = score
            if best < 0:
                break

            relink(mate, v, -1, best)
            relink(mate, best, -1, v)
            for w in (v, best):
                if mate[w, 1] >= 0:
                    for i in range(start[w], start[w + 1]):
                        options[neighbour[i]] -= 1

            # `best` may have been the end of a path. Go on from the other end of that.
            tail = far_end[v]
            v = far_end[best]
            far_end[tail] = v
            far_end[v] = tail


@dual_kernel
def close_paths(
    start: Ints, neighbour: Ints, mate: Ints, fixed: Ints, effort: int, random: Array, stop: Array
) -> bool:
    """Rotate the end of each path until it can be joined to another end.

    Returns whether `mate` has become a 2-factor. It gives up after looking at `effort` edges.
    """
    tree = np.zeros((len(mate), 5), np.int64).T  # transposed, so that the entries of a vertex lie together
    roots = [v for v in range(len(mate)) if mate[v, 1] < 0]
    stamp = 0

    while roots:
        root = roots[-1]
        if min(mate[root, 0], mate[root, 1]) >= 0:
            roots.pop()
            continue
        if effort < 0 or stopped(stop):
            return False

        # A lone vertex lacks two edges. It counts as the other side, so that a chain may come back to it.
        is_lone = max(mate[root, 0], mate[root, 1]) < 0
        stamp += 1
        tree[SEEN, root] = stamp
        tree[SIDE, root] = 2 if is_lone else 1
        tree[QUEUE, 0] = root

        queued = 1
        done = 0
        end = root
        partner = -1
        while done < queued and partner < 0:
            end = tree[QUEUE, done]
            done += 1
            effort -= start[end + 1] - start[end] + 1
            queued, partner = grow(start, neighbour, mate, fixed, tree, stamp, end, queued, (1, 2), random)

        if partner >= 0:
            rotate(mate, tree, end, partner, root, -1)
            relink(mate, partner, -1, end)
        elif queued > 1:
            # An odd cycle can hide an alternating path from this search. So move the end, and look again.
            end = tree[QUEUE, 1 + random_below(random, queued - 1)]
            rotate(mate, tree, end, -1, root, -1)
            roots.append(end)

    return True
