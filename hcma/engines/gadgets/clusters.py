"""Gadgets: small clusters of vertices that a cycle can cross in only a few ways.

Inside any proper subset of the vertices, a Hamiltonian cycle is a set of paths that cover it. Two such
covers with the same ends, paired the same way, can be swapped in any cycle. So one pattern for each
pairing keeps the answer, whichever clusters are chosen: the search below affects only speed.
"""

from dataclasses import dataclass

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.engines.gadgets.covers import MAX_COVERS, MAX_EDGES, list_covers
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, stopped
from hcma.runtime.stopping import stoppable

_MAX_VERTICES = 32
_BEAM = 5
_SHORTLIST = 20  # of a beam's extensions, so many with the smallest cuts have their covers counted
_CUT_WEIGHT = np.log(1.3)  # one more edge in the cut is as bad as 1.3 times as many covers
_MIN_SAVING = 0.35  # variables saved for each vertex
_VISITS = 3  # a vertex of so many clusters is no seed; nor is one of a cluster that recurs
_RECURRING = 8  # clusters with the very same saving, which are likely to be copies of one whole gadget
_PASSES = 3  # each looks between the gadgets of those before
_SAMPLE = 24  # the search ends early if under 80% of the first so many seeds give a gadget


@dataclass(frozen=True)
class Gadget:
    """Pattern p uses the edge in row `inner[i]` if `patterns[p, i]`."""

    vertices: Ints
    inner: Ints
    patterns: Bools


def find_gadgets(graph: Graph, deadline: Deadline, seed: int = 0) -> list[Gadget]:
    """Disjoint clusters that have fewer patterns than free inner edges, best first."""
    seeds = np.random.default_rng(seed).permutation(graph.n)
    gadgets, taken = [], np.zeros(graph.n, np.bool_)
    for _ in range(_PASSES):
        clusters, savings = stoppable(_search, deadline, *adjacency(graph), graph.forced, seeds, taken)
        good = np.flatnonzero(savings >= _MIN_SAVING)
        for i in good[np.argsort(-savings[good], kind="stable")]:
            vertices = clusters[i][clusters[i] >= 0]
            if not taken[vertices].any():
                deadline.check()
                taken[vertices] = True
                gadgets.append(gadget_of(graph, vertices))
        if len(good) < _SAMPLE // 3:
            break
    return gadgets


def gadget_of(graph: Graph, vertices: Ints) -> Gadget:
    scratch = np.full(graph.n, -1), np.empty((MAX_EDGES, 3), np.int64), np.empty(MAX_COVERS, np.int64)
    _, edges, covers = scratch
    m, count = list_covers(*adjacency(graph), graph.forced, vertices, *scratch)
    assert count >= 0, "the search keeps only clusters whose covers it could list"
    return Gadget(vertices, edges[:m, 2], (covers[:count, None] >> np.arange(m) & 1).astype(np.bool_))


@kernel
def _search(
    start: Ints, neighbour: Ints, edge: Ints, forced: Bools, seeds: Ints, taken: Bools, stop: Array
) -> tuple[Ints, Array]:
    """Grow clusters from seeds by beam search. Returns each seed's best, padded with -1, and its saving."""
    n = len(start) - 1
    partner = np.full(n, -1)  # a forced edge is never cut: its ends join a cluster together
    for v in range(n):
        for i in range(start[v], start[v + 1]):
            if forced[edge[i]] and partner[v] < 0 and partner[neighbour[i]] < 0:
                partner[v], partner[neighbour[i]] = neighbour[i], v
    best, savings = np.full((n, _MAX_VERTICES), -1), np.zeros(n)
    place, edges, covers = (
        np.full(n, -1),
        np.empty((MAX_EDGES, 3), np.int64),
        np.empty(MAX_COVERS, np.int64),
    )
    visits = np.zeros(n, np.int64)
    tried = paid = 0
    for seed in seeds:
        if stopped(stop) or (tried == _SAMPLE and paid < 0.8 * tried):
            break
        if taken[seed] or visits[seed] >= _VISITS or partner[seed] > seed:
            continue
        beam = [np.array([seed, partner[seed]])[: 1 + (partner[seed] >= 0)]]
        while beam:
            grown, cuts = _extensions(
                start, neighbour, partner, taken, beam, place, min(_MAX_VERTICES, n - 1)
            )
            scores = np.full(len(grown), np.inf)
            for i, cluster in enumerate(grown):
                m, count = list_covers(start, neighbour, edge, forced, cluster, place, edges, covers)
                if count >= 0:
                    scores[i] = np.log(count + 0.01) + _CUT_WEIGHT * cuts[i]
                    saving = (m - forced[edges[:m, 2]].sum() - count) / len(cluster)
                    # A vertex that hangs on by one edge belongs to the gadget next door.
                    if saving > savings[seed] and _least_degree(edges, m, len(cluster)) >= 2:
                        savings[seed] = saving
                        for j in range(_MAX_VERTICES):
                            best[seed, j] = cluster[j] if j < len(cluster) else -1
            beam = [grown[i] for i in np.argsort(scores)[:_BEAM] if scores[i] < np.inf]
        tried, paid = tried + 1, paid + (savings[seed] >= _MIN_SAVING)
        recurs = savings[seed] >= _MIN_SAVING and (savings == savings[seed]).sum() >= _RECURRING
        for v in best[seed]:
            visits[v] += (v >= 0) * (_VISITS if recurs else 1)
    return best, savings


@kernel
def _extensions(
    start: Ints, neighbour: Ints, partner: Ints, taken: Bools, beam: list[Ints], place: Ints, largest: int
) -> tuple[list[Ints], Array]:
    """The distinct clusters with one more vertex (and its partner) that have the smallest cuts."""
    moves, cuts, seen = [(0, 0)][:0], [0.0][:0], {0}
    for b, cluster in enumerate(beam):
        code = cut = 0
        for v in cluster:
            place[v] = 0
            code += _scrambled(v)
        for v in cluster:
            for w in neighbour[start[v] : start[v + 1]]:
                cut += place[w] < 0
        for v in cluster:
            for w in neighbour[start[v] : min(start[v + 1], start[v] + _MAX_VERTICES)]:
                new_code = code + _scrambled(w) + _scrambled(partner[w])
                if (
                    place[w] >= 0
                    or taken[w]
                    or new_code in seen
                    or len(cluster) + 1 + (partner[w] >= 0) > largest
                ):
                    continue
                seen.add(new_code)
                new_cut = cut
                for x in (w, partner[w]):
                    if x >= 0:
                        for y in neighbour[start[x] : start[x + 1]]:
                            new_cut += -1 if place[y] >= 0 else y != partner[x]
                moves.append((b, w))
                cuts.append(new_cut)
        for v in cluster:
            place[v] = -1
    shortlist = np.argsort(np.array(cuts))[:_SHORTLIST]
    grown = []
    for i in shortlist:
        b, w = moves[i]
        cluster = np.empty(len(beam[b]) + 1 + (partner[w] >= 0), np.int64)
        cluster[-1] = partner[w]
        for j in range(len(beam[b]) + 1):
            cluster[j] = beam[b][j] if j < len(beam[b]) else w
        grown.append(cluster)
    return grown, np.array(cuts)[shortlist]


@kernel
def _least_degree(edges: Ints, m: int, vertices: int) -> int:
    degree = np.zeros(vertices, np.int64)
    for e in range(m):
        degree[edges[e, 0]] += 1
        degree[edges[e, 1]] += 1
    return int(degree.min())


@kernel
def _scrambled(v: int) -> int:
    """Summed over a set, this names it. It is 0 for -1."""
    x = (v + 1) * 0x2545F4914F6CDD1D
    return (x ^ x >> 29) * 0x2545F4914F6CDD1D * (v + 2)
