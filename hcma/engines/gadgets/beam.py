"""Grows a cluster from one vertex by beam search, toward clusters that a cycle can cross in few ways.

Each round adds one vertex to each cluster of the beam, in every possible way. The extensions with the
smallest cuts have their covers counted, and those with the fewest covers and the smallest cuts form the next
beam.

A cluster's *saving* is the number of choices that it saves, for each of its vertices: it has one choice for
each cover, in place of one for each inner edge that is not forced. The result is the cluster of highest
saving.
"""

import numpy as np

from hcma.engines.gadgets.covers import TOO_MANY, Workspace, list_covers
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import kernel

MAX_VERTICES = 32
_BEAM_WIDTH = 5
_SHORTLIST = 20  # so many extensions have their covers counted in a round
_CUT_WEIGHT = np.log(1.3)  # one more edge in the cut is as bad as 1.3 times as many covers


@kernel
def best_cluster(space: Workspace, partner: Ints, taken: Bools, seed: int) -> tuple[Ints, float]:
    """Return the best cluster that grows from the vertex `seed`, and its saving.

    The cluster avoids the `taken` vertices, and holds a vertex only together with its `partner`, if that is
    not -1. Each of its vertices is adjacent to an earlier one.
    """
    best = _extended(np.empty(0, np.int64), seed, partner)
    best_saving = 0.0
    beam = [best]
    while beam:
        clusters, cuts = _extensions(space, partner, taken, beam)
        scores = np.full(len(clusters), np.inf)
        for i, cluster in enumerate(clusters):
            edges, covers = list_covers(space, cluster)
            if covers == TOO_MANY:
                continue
            scores[i] = np.log(covers + 0.01) + _CUT_WEIGHT * cuts[i]

            free_edges = 0
            for e in range(edges):
                free_edges += not space.forced[space.inner[e, 2]]
            saving = (free_edges - covers) / len(cluster)
            # A vertex that hangs on by one edge belongs to the gadget next door.
            if saving > best_saving and _least_degree(space.inner[:edges], len(cluster)) >= 2:
                best = cluster
                best_saving = saving
        beam = [clusters[i] for i in np.argsort(scores)[:_BEAM_WIDTH] if scores[i] < np.inf]
    return best, best_saving


@kernel
def _extensions(
    space: Workspace, partner: Ints, taken: Bools, beam: list[Ints]
) -> tuple[list[Ints], list[float]]:
    """Return the distinct extensions of the beam's clusters that have the smallest cuts, and those cuts."""
    start, neighbour, _, _, position, _, _ = space
    largest = min(MAX_VERTICES, len(position) - 1)  # the whole graph is no gadget
    moves = [(0, 0)][:0]  # each is a cluster of the beam and a vertex; the example tells numba the type
    cuts = [0.0][:0]
    seen = {0}  # a set of vertices is known by the sum of their hashes
    for b, cluster in enumerate(beam):
        cluster_hash = cut = 0
        for i, v in enumerate(cluster):
            position[v] = i
            cluster_hash += _hash(v)
        for v in cluster:
            for w in neighbour[start[v] : start[v + 1]]:
                cut += position[w] < 0

        for v in cluster:
            end = min(start[v + 1], start[v] + MAX_VERTICES)  # a hub has too many neighbours to try all
            for w in neighbour[start[v] : end]:
                new_size = len(cluster) + 1 + (partner[w] >= 0)
                if position[w] >= 0 or taken[w] or new_size > largest:
                    continue
                new_hash = cluster_hash + _hash(w) + _hash(partner[w])
                if new_hash not in seen:
                    seen.add(new_hash)
                    moves.append((b, w))
                    cuts.append(cut + _change_of_cut(start, neighbour, position, partner, w))
        for v in cluster:
            position[v] = -1

    shortlist = np.argsort(np.array(cuts))[:_SHORTLIST]
    clusters = [_extended(beam[moves[i][0]], moves[i][1], partner) for i in shortlist]
    return clusters, [cuts[i] for i in shortlist]


@kernel
def _change_of_cut(start: Ints, neighbour: Ints, position: Ints, partner: Ints, vertex: int) -> int:
    """Return by how many edges the cut grows if a vertex and its partner join the cluster."""
    change = 0
    for v in (vertex, partner[vertex]):
        if v >= 0:
            for i in range(start[v], start[v + 1]):
                if position[neighbour[i]] >= 0:
                    change -= 1
                elif neighbour[i] != partner[v]:
                    change += 1
    return change


@kernel
def _extended(cluster: Ints, vertex: int, partner: Ints) -> Ints:
    has_partner = partner[vertex] >= 0
    larger = np.empty(len(cluster) + 1 + has_partner, np.int64)
    for i in range(len(cluster)):
        larger[i] = cluster[i]
    larger[len(cluster)] = vertex
    if has_partner:
        larger[-1] = partner[vertex]
    return larger


@kernel
def _least_degree(edges: Ints, vertices: int) -> int:
    degree = np.zeros(vertices, np.int64)
    for e in range(len(edges)):
        degree[edges[e, 0]] += 1
        degree[edges[e, 1]] += 1
    return int(degree.min())


@kernel
def _hash(v: int) -> int:
    """The hash of -1, which stands for no vertex, is 0."""
    x = (v + 1) * 0x2545F4914F6CDD1D
    return (x ^ x >> 29) * 0x2545F4914F6CDD1D * (v + 2)


@kernel
def forced_partners(space: Workspace) -> Ints:
    """Match vertices along forced edges, so that no cluster cuts one. An unmatched vertex has -1."""
    partner = np.full(len(space.position), -1)
    for v in range(len(partner)):
        for i in range(space.start[v], space.start[v + 1]):
            w = space.neighbour[i]
            if space.forced[space.edge[i]] and partner[v] < 0 and partner[w] < 0:
                partner[v] = w
                partner[w] = v
    return partner
