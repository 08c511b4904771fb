"""Finds the copies of a cluster, which is far quicker than to grow each of them from a seed.

A *copy* is a list of vertices with the same degrees as the cluster's, and the same edges and forced edges
among them. Copies are found by backtracking, one vertex after another, as in any search for an induced
subgraph.
"""

import numpy as np

from hcma.engines.gadgets.covers import Workspace
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import kernel, lean_kernel, lowest_bit, stopped

_MAX_STEPS = 1000  # for each first vertex


@kernel
def disjoint_copies(space: Workspace, cluster: Ints, taken: Bools, stop: Array) -> list[Ints]:
    """Return disjoint copies of the cluster that avoid the `taken` vertices.

    Each vertex of the cluster must be adjacent to an earlier one.
    """
    shape = np.empty((len(cluster), 3), np.int64)
    for i, v in enumerate(cluster):
        shape[i, 0], shape[i, 1], shape[i, 2] = _attachment(space, v)
        space.position[v] = i
    for v in cluster:
        space.position[v] = -1

    used = taken.copy()
    copy = np.empty(len(cluster), np.int64)
    tried = np.empty(len(cluster) + 1, np.int64)
    copies = [copy][:0]  # the example tells numba the type of the list
    for first in range(len(used)):
        if stopped(stop):
            break
        degree = space.start[first + 1] - space.start[first]
        if not used[first] and degree == shape[0, 0] and _match(space, shape, used, first, copy, tried):
            copies.append(copy.copy())
            for v in copy:
                used[v] = True
    return copies


@lean_kernel
def _attachment(space: Workspace, v: int) -> tuple[int, int, int]:
    """Return v's degree, the positions of its neighbours as a bit mask, and those along forced edges."""
    neighbours = forced = 0
    for i in range(space.start[v], space.start[v + 1]):
        position = space.position[space.neighbour[i]]
        if position >= 0:
            neighbours |= 1 << position
            forced |= np.int64(space.forced[space.edge[i]]) << position
    return space.start[v + 1] - space.start[v], neighbours, forced


@lean_kernel
def _match(space: Workspace, shape: Ints, used: Bools, first: int, copy: Ints, tried: Ints) -> bool:
    """Try to fill `copy`, beginning with the vertex `first`, so that vertex i has the attachment `shape[i]`.

    Vertex i is sought among the neighbours of an earlier vertex, of which `tried[i]` have been tried.
    """
    start, neighbour, _, _, position, _, _ = space
    copy[0] = first
    position[first] = 0
    length = 1
    tried[1] = 0
    for _ in range(_MAX_STEPS):
        if length == 0 or length == len(copy):
            break
        anchor = copy[lowest_bit(shape[length, 1])]
        i = start[anchor] + tried[length]
        if i == start[anchor + 1]:
            length -= 1
            position[copy[length]] = -1
            continue

        tried[length] += 1
        v = neighbour[i]
        if used[v] or position[v] >= 0 or start[v + 1] - start[v] != shape[length, 0]:
            continue
        _, neighbours, forced = _attachment(space, v)
        if neighbours == shape[length, 1] and forced == shape[length, 2]:
            copy[length] = v
            position[v] = length
            length += 1
            tried[length] = 0

    for i in range(length):
        position[copy[i]] = -1
    return length == len(copy)
