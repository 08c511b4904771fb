"""A thermal walk over the choice of one crossing for each group, toward choices whose ports all match.

Arcs join the ports (2c into crossing c, 2c + 1 out of it) into small connected *junctions*. The energy is the
number of chosen ports that a best matching of each junction leaves over, so at 0 the choice has a 2-factor.
Most such choices fall apart into many cycles, and they attract the walk. So whenever it is near one, the
junctions in use get a penalty, which is heavier in small connected parts and slowly fades.

Under a symmetry, the walk has one group and one junction of each orbit, and the others follow.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hcma.engines.gadgets.network import Network
from hcma.engines.gadgets.symmetry import Symmetry, orbits
from hcma.engines.obstacles.parts import parts
from hcma.runtime.arrays import Array, Ints, stable_order
from hcma.runtime.kernels import kernel, lean_kernel, random_below, random_state
from hcma.runtime.union_find import find

_MAX_PORTS = 8  # of a junction, whose every subset has an entry in a table
_TEMPERATURE = 0.37
_NEAR = 14  # the energy up to which penalties are given
_PENALTY = 0.3  # of energy, shared among the groups of a connected part
_FULLNESS = 0.2  # a bonus for each two arcs in one junction, where they may swap and so merge cycles
_HEAVIEST = np.exp(-3 / _TEMPERATURE)  # a penalty grows no further
_FADING = 0.9  # the share of a penalty that is left after a round
_PERIOD, _ROUND = 400, 64  # moves between penalties, and periods in a round
_BLOCK = 16  # groups whose rates are summed, for drawing a move in two steps


class _Walk(NamedTuple):
    """A junction's chosen ports are a bit mask, which indexes its row of `unmatched`, `base` and `penalty`.

    The last two are factors of the Boltzmann weight.
    """

    group: Ints
    group_start: Ints
    arcs: Ints  # the junction, its two bits, and the two groups
    junction: Ints  # of each port
    bit: Ints  # of each port; several, where a symmetry maps its junction to itself
    junction_start: Ints
    ports: Ints  # by junction
    chosen: Ints  # of each group
    mask: Ints  # of each junction
    unmatched: Ints
    base: Array
    penalty: Array
    random: Array


def choices(network: Network, symmetry: Symmetry, seed: int) -> Iterator[Ints | None]:
    """Connected choices with a 2-factor, and None at each pause. Empty if a junction is too large."""
    ends = 2 * network.arcs + np.array([1, 0])
    junction = np.unique(parts(2 * len(network.group), ends), return_inverse=True)[1]
    if np.bincount(junction).max() > _MAX_PORTS:
        return
    images = orbits(symmetry.crossings, symmetry.order)
    first_groups = network.group[images].min(axis=0)
    own = np.flatnonzero(network.group == first_groups)
    walk = _walk(network, symmetry, junction, own, np.unique(first_groups, return_inverse=True)[1], seed)
    seen = set()
    while True:
        for choice in _round(walk):
            if choice.tobytes() not in seen:
                seen.add(choice.tobytes())
                yield np.sort(images[:, own[choice]], axis=None)
        np.power(walk.penalty, _FADING, out=walk.penalty)
        yield None


def _walk(network: Network, symmetry: Symmetry, junction: Ints, own: Ints, group: Ints, seed: int) -> _Walk:
    """It has only the `own` crossings. `group` is the walk's group for each of the network's crossings."""
    bit = 1 << (np.argsort(stable_order(junction)) - np.cumsum([0, *np.bincount(junction)])[junction])
    images = orbits(symmetry.ports, symmetry.order)[:, (2 * own[:, None] + np.arange(2)).ravel()]
    first = junction[images].min(axis=0)
    own_bit = np.bitwise_or.reduce(bit[images] * (junction[images] == first), axis=0)
    kept, own_junction = np.unique(first, return_inverse=True)
    ends = 2 * network.arcs + np.array([1, 0])
    ends = ends[np.isin(junction[ends[:, 0]], kept)]
    at, pair = np.searchsorted(kept, junction[ends[:, 0]]), bit[ends].sum(axis=1)
    unmatched = _unmatched(at, pair, len(kept), 2 * int(bit.max()))
    group_start = np.cumsum([0, *np.bincount(group[own])])
    chosen = np.random.default_rng(seed).integers(group_start[:-1], group_start[1:])
    mask, used = np.zeros(len(kept), np.int64), np.concatenate([2 * chosen, 2 * chosen + 1])
    np.add.at(mask, own_junction[used], own_bit[used])
    arcs, ports = np.column_stack([at, pair, group[ends // 2]]), stable_order(own_junction)
    junction_start = np.cumsum([0, *np.bincount(own_junction)])
    tables = group[own], group_start, arcs, own_junction, own_bit, junction_start, ports, chosen, mask
    # Unsigned, since numba checks each signed index for a count from the end.
    arrays: list[Any] = [table.astype(np.uint32) for table in tables]
    arrays += unmatched, _weights(unmatched), np.ones(unmatched.shape), random_state(seed)
    return _Walk(*arrays)


def _weights(unmatched: Ints) -> Array:
    """Each unmatched port after a junction's first counts double, which keeps the defects apart."""
    matched = (np.array([mask.bit_count() for mask in range(unmatched.shape[1])]) - unmatched) // 2
    energy = np.maximum(2 * unmatched - 1, 0) - _FULLNESS * matched * (matched - 1) / 2
    weights: Array = np.exp(-energy / _TEMPERATURE)
    return weights


@kernel
def _unmatched(junction: Ints, pair: Ints, junctions: int, masks: int) -> Ints:
    """Arc a joins the two bits `pair[a]` of `junction[a]`."""
    table = np.zeros((junctions, masks), np.int8)
    for mask in range(1, masks):
        for j in range(junctions):
            table[j, mask] = table[j, mask & (mask - 1)] + 1
        for a in range(len(pair)):
            if mask & pair[a] == pair[a]:
                table[junction[a], mask] = min(table[junction[a], mask], table[junction[a], mask ^ pair[a]])
    return table


@kernel
def _round(walk: _Walk) -> list[Ints]:
    """Walk on, and list the connected choices of energy 0 on the way.

    Metropolis would reject nearly every move at this temperature, so each is drawn in proportion to its
    chance of being accepted. `odds[p]` is the factor by which toggling port p changes the weight.
    """
    group, group_start, _, junction, bit, junction_start, ports, chosen, mask = walk[:9]
    unmatched, penalty, random = walk.unmatched, walk.penalty, walk.random
    weight = walk.base * penalty
    odds, rate, group_rate = np.zeros(len(bit)), np.zeros(len(group)), np.zeros(len(chosen))
    block_rate, stale = np.zeros(len(chosen) // _BLOCK + 1), np.zeros(4 * _MAX_PORTS + 2, np.uint32)

    def update_odds(j: int) -> None:
        scale = 1 / weight[j, mask[j]]
        for i in range(junction_start[j], junction_start[j + 1]):
            odds[ports[i]] = weight[j, mask[j] ^ bit[ports[i]]] * scale

    def update_rates(g: int) -> None:
        old, total = chosen[g], 0.0
        leave = odds[2 * old] * odds[2 * old + 1]
        for c in range(group_start[g], group_start[g + 1]):
            rate[c] = min(1.0, leave * odds[2 * c] * odds[2 * c + 1]) * (c != old)
            total += rate[c]
        block_rate[g // _BLOCK] += total - group_rate[g]
        group_rate[g] = total

    def update_rate(c: int, g: int) -> None:
        old = chosen[g]
        change = min(1.0, odds[2 * old] * odds[2 * old + 1] * odds[2 * c] * odds[2 * c + 1]) - rate[c]
        rate[c] += change
        group_rate[g] += change
        block_rate[g // _BLOCK] += change

    energy = 0
    for j in range(len(mask)):
        energy += unmatched[j, mask[j]]
    found = [chosen][:0]
    for move in range(_PERIOD * _ROUND):
        if move == 0 or (move % _PERIOD == 0 and energy <= _NEAR):
            size = _part_sizes(walk)
            for g in range(len(chosen)):
                j = junction[2 * chosen[g]]
                if energy <= _NEAR and not unmatched[j, mask[j]] and penalty[j, mask[j]] > _HEAVIEST:
                    factor = np.exp(-_PENALTY / size[g] / _TEMPERATURE)
                    penalty[j, mask[j]] *= factor
                    weight[j, mask[j]] *= factor
            for j in range(len(mask)):
                update_odds(j)
            for g in range(len(chosen)):
                update_rates(g)

        draw = block_rate.sum() * random_below(random, 2**30) / 2**30
        block, draw = _locate(block_rate, 0, len(block_rate), draw)
        g, draw = _locate(group_rate, min(block * _BLOCK, len(chosen) - 1), len(chosen), draw)
        new, old = _locate(rate, group_start[g], group_start[g + 1], draw)[0], chosen[g]
        chosen[g] = new
        toggled = (2 * old, 2 * old + 1, 2 * new, 2 * new + 1)
        for port in toggled:
            j = junction[port]
            energy += unmatched[j, mask[j] ^ bit[port]] - unmatched[j, mask[j]]
            mask[j] ^= bit[port]
            update_odds(j)
        # The odds of leaving a group's choice enter all its rates. Listing such groups saves branches.
        stale[0], waiting = g, 1
        for port in toggled:
            for i in range(junction_start[junction[port]], junction_start[junction[port] + 1]):
                c = ports[i] >> 1
                update_rate(c, group[c])
                stale[waiting] = group[c]
                waiting += (chosen[group[c]] == c) & (c != new)
        for i in range(waiting):
            update_rates(stale[i])
        if energy == 0 and len(found) < _ROUND and _part_sizes(walk)[0] == len(chosen):
            found.append(chosen.copy())
    return found


@lean_kernel
def _locate(rates: Array, first: int, end: int, draw: float) -> tuple[int, float]:
    while first < end - 1 and draw >= rates[first]:
        first, draw = first + 1, draw - rates[first]
    return first, draw


@kernel
def _part_sizes(walk: _Walk) -> Ints:
    """For each group, how many groups it is connected with by arcs that some best matching uses."""
    chosen, arcs, mask, unmatched = walk.chosen, walk.arcs, walk.mask, walk.unmatched
    leader = np.arange(len(chosen))
    for a in range(len(arcs)):
        j, pair = arcs[a, 0], arcs[a, 1]
        if mask[j] & pair == pair and unmatched[j, mask[j] ^ pair] == unmatched[j, mask[j]]:
            leader[find(leader, arcs[a, 2])] = find(leader, arcs[a, 3])
    for g in range(len(chosen)):
        leader[g] = find(leader, g)
    sizes: Ints = np.bincount(leader)[leader]
    return sizes
