"""A random walk over the choices of one crossing for each group, in search of one with a connected 2-factor.

A junction whose chosen ports cannot all be matched is a *defect* (see `junctions.py`). Each move picks a
defect at random, and changes the crossing of one group so as to mend it, which may make other defects. The
candidate moves are drawn with their Boltzmann weights at a fixed temperature, but a crossing that was just
given up is tabu. Such a walk is called *focused*. WalkSAT and probSAT search for assignments in the same way.

Most choices without defects fall apart into many short cycles, and these attract the walk. So whenever it is
near such a choice, the junctions' present sets of ports get a penalty. It is heavier in small components, and
it fades with time.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.engines.gadgets.junctions import Junctions, junctions_of
from hcma.engines.gadgets.network import Network
from hcma.engines.gadgets.symmetry import Symmetry
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import inner_kernel, kernel, random_below, random_state
from hcma.runtime.union_find import find

# Energies are in units of one unmatched port.
_TEMPERATURE = 0.39
_SWAP_BONUS = 0.26  # for each two arcs in one junction, which may be able to swap ends and so merge cycles
_PENALTY = 0.15  # is shared among the groups of a component
_MOST_PENALTY = 3.3
_FADING = 0.86  # the share of a penalty that is left after a round
_FEW_UNMATCHED = 13  # penalties are given only when at most so many ports are unmatched

_MOVES_PER_PERIOD = 1000  # a period ends with the penalties
_PERIODS_PER_ROUND = 64  # a round ends with a pause
_FIRST_ROUNDS = 15  # the walk begins again after so many rounds, and each time gets one round more
_TABU_MOVES = 2  # a crossing that is given up stays tabu for so many moves
_MOST_FOUND = 64  # in one round


class _Walk(NamedTuple):
    """What the walk keeps from one round to the next.

    `chosen[g]` is the crossing of group g, and `mask[j]` is the set of chosen ports in junction j. The
    Boltzmann weight of a choice is the product of `base[j, mask[j]] * penalty[j, mask[j]]` over the
    junctions.
    """

    chosen: Array
    mask: Array
    base: Array
    penalty: Array
    random: Array


def choices(network: Network, symmetry: Symmetry, seed: int) -> Iterator[Ints | None]:
    """Yield the crossings of each new choice that has a connected 2-factor, and None at each pause.

    The choices have the given symmetry. Nothing is yielded if a junction is too large for the tables.
    """
    tables = junctions_of(network, symmetry)
    if tables is None:
        return
    junctions, orbits = tables
    rng = np.random.default_rng(seed)
    seen = set()
    for rounds in itertools.count(_FIRST_ROUNDS):
        walk = _random_start(junctions, rng)
        for _ in range(rounds):
            for choice in _round(junctions, walk):
                if choice.tobytes() not in seen:
                    seen.add(choice.tobytes())
                    yield np.sort(orbits[:, choice], axis=None)
            np.power(walk.penalty, _FADING, out=walk.penalty)
            yield None


def _random_start(junctions: Junctions, rng: np.random.Generator) -> _Walk:
    starts = junctions.group_start
    chosen = rng.integers(starts[:-1], starts[1:], dtype=np.uint32)
    ports = np.concatenate([2 * chosen, 2 * chosen + 1])
    mask = np.zeros(len(junctions.unmatched), np.uint32)
    np.add.at(mask, junctions.junction[ports], junctions.bits[ports])
    base = _boltzmann_weights(junctions.unmatched)
    return _Walk(chosen, mask, base, np.ones_like(base), random_state(int(rng.integers(2**62))))


def _boltzmann_weights(unmatched: Array) -> Array:
    """Each unmatched port after a junction's first counts double, which keeps the defects apart."""
    ports = np.array([mask.bit_count() for mask in range(unmatched.shape[1])])
    arcs = (ports - unmatched) // 2
    pairs_of_arcs = arcs * (arcs - 1) / 2
    energy = np.maximum(2 * unmatched - 1, 0) - _SWAP_BONUS * pairs_of_arcs
    weights: Array = np.exp(-energy / _TEMPERATURE)
    return weights


@kernel
def _round(junctions: Junctions, walk: _Walk) -> list[Array]:
    """Walk on for one round, and return the connected choices without defects that were met."""
    group, _, junction, bits, _, _, _, unmatched = junctions
    chosen, mask, base, penalty, random = walk
    weight = base * penalty
    found = [chosen][:0]  # the example tells numba the type of the list

    # `defects[:count]` lists the defects, and `place[j]` is where the defect j stands in that list.
    defects = np.empty(len(mask) + 1, np.uint32)
    place = np.empty(len(mask), np.uint32)
    count = 0
    for j in range(len(mask)):
        if unmatched[j, mask[j]]:
            defects[count] = j
            place[j] = count
            count += 1

    # Room for the moves that mend one defect. A crossing can be listed once for each of four ports.
    moves = np.empty(2 * len(bits), np.uint32)
    running_total = np.empty(len(moves))
    given_up_at = np.full(len(group), -_TABU_MOVES)  # for each crossing, the move that last gave it up
    move = 0
    for _ in range(_PERIODS_PER_ROUND):
        for _ in range(_MOVES_PER_PERIOD):
            move += 1
            if count == 0:
                new = random_below(random, len(group))
            else:
                defect = defects[random_below(random, count)]
                new = _draw_move(junctions, walk, weight, defect, given_up_at, move, moves, running_total)
            if new < 0:
                continue
            old = np.int64(chosen[group[new]])
            chosen[group[new]] = new
            given_up_at[old] = move

            for port in (2 * old, 2 * old + 1, 2 * new, 2 * new + 1):
                j = junction[port]
                was_defect = unmatched[j, mask[j]] > 0
                mask[j] ^= bits[port]
                is_defect = unmatched[j, mask[j]] > 0
                if is_defect and not was_defect:
                    defects[count] = j
                    place[j] = count
                    count += 1
                elif was_defect and not is_defect:
                    count -= 1
                    defects[place[j]] = defects[count]
                    place[defects[count]] = place[j]

            if (
                count == 0
                and len(found) < _MOST_FOUND
                and _component_sizes(junctions, walk)[0] == len(chosen)
            ):
                found.append(chosen.copy())
        _penalise(junctions, walk, weight)
    return found


@inner_kernel
def _draw_move(
    junctions: Junctions,
    walk: _Walk,
    weight: Array,
    defect: int,
    given_up_at: Ints,
    move: int,
    moves: Array,
    running_total: Array,
) -> int:
    """Return a crossing to take so as to mend a defect, or -1 if all such crossings are tabu.

    A port that would complete an arc is gained by taking its crossing. A chosen port that has no partner is
    given up by taking any other crossing of its group.
    """
    group, group_start, junction, bits, junction_start, ports, _, unmatched = junctions
    chosen, mask, _, _, random = walk

    def odds(crossing: int) -> float:
        """Return the factor by which taking a crossing, or giving it up, changes the Boltzmann weight."""
        entry = junction[2 * crossing]
        exit_ = junction[2 * crossing + 1]
        after = weight[entry, mask[entry] ^ bits[2 * crossing]]
        after *= weight[exit_, mask[exit_] ^ bits[2 * crossing + 1]]
        return float(after / (weight[entry, mask[entry]] * weight[exit_, mask[exit_]]))

    count = 0
    total = 0.0
    for i in range(junction_start[defect], junction_start[defect + 1]):
        if unmatched[defect, mask[defect] ^ bits[ports[i]]] > unmatched[defect, mask[defect]]:
            continue
        crossing = np.uint32(ports[i] >> 1)
        g = group[crossing]
        old = chosen[g]
        first = group_start[g] if crossing == old else crossing
        end = group_start[g + 1] if crossing == old else np.uint32(crossing + 1)
        odds_of_leaving = odds(old)
        for new in range(first, end):
            if new != old and move - given_up_at[new] > _TABU_MOVES:
                total += odds_of_leaving * odds(new)
                moves[count] = new
                running_total[count] = total
                count += 1
    if count == 0:
        return -1

    draw = total * random_below(random, 2**30) / 2**30
    drawn = 0
    for k in range(count - 1):
        drawn += running_total[k] <= draw
    return int(np.int64(moves[drawn]))


@kernel
def _penalise(junctions: Junctions, walk: _Walk, weight: Array) -> None:
    """If the choice is nearly free of defects, make its matched junctions less attractive."""
    chosen, mask, _, penalty, _ = walk
    unmatched_ports = 0
    for j in range(len(mask)):
        unmatched_ports += junctions.unmatched[j, mask[j]]
    if unmatched_ports > _FEW_UNMATCHED:
        return

    sizes = _component_sizes(junctions, walk)
    least_factor = np.exp(-_MOST_PENALTY / _TEMPERATURE)
    for g in range(len(chosen)):
        j = junctions.junction[2 * chosen[g]]
        if junctions.unmatched[j, mask[j]] == 0 and penalty[j, mask[j]] > least_factor:
            factor = np.exp(-_PENALTY / sizes[g] / _TEMPERATURE)
            penalty[j, mask[j]] *= factor
            weight[j, mask[j]] *= factor


@kernel
def _component_sizes(junctions: Junctions, walk: _Walk) -> Ints:
    """For each group, count the groups that it is connected with by arcs that some maximum matching uses."""
    arcs = junctions.arcs
    unmatched = junctions.unmatched
    leader = np.arange(len(walk.chosen))
    for arc in range(len(arcs)):
        j = arcs[arc, 0]
        ends = arcs[arc, 1]
        mask = walk.mask[j]
        if mask & ends == ends and unmatched[j, mask ^ ends] == unmatched[j, mask]:
            leader[find(leader, arcs[arc, 2])] = find(leader, arcs[arc, 3])
    for g in range(len(leader)):
        leader[g] = find(leader, g)
    sizes: Ints = np.bincount(leader)[leader]
    return sizes
