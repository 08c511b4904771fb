"""Finds automorphisms of a network, which serve the searches in two ways.

- Of several cases that are images of each other, an exhaustive search needs to try only one.
- One can guess that some cycle has the symmetry. A cycle that a symmetry of order k maps to itself is
  determined by a k-th of its arcs, so the search for it is far smaller. If it fails, it proves nothing.

Automorphisms are found by individualisation and colour refinement, as in nauty, but only one level deep.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hcma.engines.gadgets.network import Network
from hcma.engines.obstacles.parts import parts
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline

_MOST_IMAGES = 1500  # of one crossing that are tried, in each direction
_MOST_SYMMETRIES = 6


@dataclass(frozen=True)
class Symmetry:
    """Maps crossing c to `crossings[c]` and arc a to `arcs[a]`, and turns every arc round if `reverses`.

    Applied `order` times, it is the identity.
    """

    crossings: Ints
    arcs: Ints
    order: int
    reverses: bool = False

    @classmethod
    def identity(cls, network: Network) -> "Symmetry":
        return cls(np.arange(len(network.group)), np.arange(len(network.arcs)), 1)

    @property
    def ports(self) -> Ints:
        """The image of each port."""
        sides = [1, 0] if self.reverses else [0, 1]
        images: Ints = 2 * self.crossings[:, None] + np.array(sides)
        return images.ravel()


def powers(permutation: Ints, order: int) -> Ints:
    """Row k is the permutation applied k times, so a column is an orbit."""
    rows = [np.arange(len(permutation))]
    for _ in range(order - 1):
        rows.append(permutation[rows[-1]])
    return np.array(rows)


def find_symmetries(network: Network, deadline: Deadline) -> list[Symmetry]:
    """Return some symmetries that a cycle could have, with the highest orders first.

    Such a symmetry moves every group, and it is a rotation of the cycle or a reflection, which has order two.
    """
    by_orbits: dict[bytes, Symmetry] = {}  # two generators of the same group have the same orbits
    for symmetry in _automorphisms(network, deadline):
        orbits = powers(symmetry.crossings, symmetry.order)
        moves_every_group = (network.group[orbits[1:]] != network.group).all()
        if moves_every_group and (symmetry.order == 2 or not symmetry.reverses):
            by_orbits.setdefault(orbits.min(axis=0).tobytes(), symmetry)
    ranked = sorted(by_orbits.values(), key=lambda symmetry: (-symmetry.order, symmetry.reverses))
    return ranked[:_MOST_SYMMETRIES]


def distinct_cases(network: Network, deadline: Deadline) -> list[Network]:
    """Split a network into smaller ones, of which one has a cycle if it has. Without symmetry, return none.

    Each case fixes the crossing of one group. A cycle that uses an image of crossing c is the image of a
    cycle that uses c. So once the case of c is settled, the later cases need none of c's images.
    """
    crossings = np.arange(len(network.group))
    moves = [np.column_stack([crossings, each.crossings]) for each in _automorphisms(network, deadline)]
    if not moves:
        return []
    orbit = parts(len(crossings), np.concatenate(moves))

    # Branch on the group whose crossings have the most images.
    other_images = np.bincount(orbit)[orbit] - 1
    in_group = network.group == np.bincount(network.group, other_images).argmax()
    is_open = np.ones(len(crossings), np.bool_)
    cases = []
    for c in np.flatnonzero(in_group):
        kept = np.flatnonzero(is_open & (~in_group | (crossings == c)))
        if len(np.unique(network.group[kept])) == network.groups:
            cases.append(network.restricted(kept))
        is_open &= orbit != orbit[c]
    return cases


def _automorphisms(network: Network, deadline: Deadline) -> Iterator[Symmetry]:
    """Yield some maps of the network onto itself or onto its reverse, but not the identity.

    One crossing, the base, is marked, and the colours are refined until they are stable. Marking an image of
    the base must give the same colours, and if these all differ they spell out the map. Where one mark leaves
    ties, the map that is tried may be wrong, and an automorphism is then missed.
    """
    unmarked = _stable_rounds(network, None, False)[-1]
    colours, sizes = np.unique(unmarked, return_counts=True)
    base = int(np.argmax(unmarked == colours[sizes.argmin()]))
    base_rounds = _stable_rounds(network, base, False)

    for reverses in (False, True):
        alike = np.flatnonzero(_stable_rounds(network, None, reverses)[-1] == unmarked[base])
        for image in alike[alike != base][:_MOST_IMAGES]:
            deadline.check()
            crossings = _map_by_colours(base_rounds, _rounds(network, image, reverses))
            symmetry = None if crossings is None else _as_symmetry(network, crossings, reverses)
            if symmetry is not None:
                yield symmetry


def _map_by_colours(base_rounds: list[Ints], image_rounds: Iterator[Ints]) -> Ints | None:
    """Map each crossing to one of the same final colour, or return None as soon as a round differs."""
    for base_colours, image_colours in zip(base_rounds, image_rounds, strict=False):
        if base_colours.sum() != image_colours.sum():
            return None
    crossings = np.empty(len(base_colours), np.int64)
    crossings[np.argsort(base_colours, kind="stable")] = np.argsort(image_colours, kind="stable")
    return crossings


def _stable_rounds(network: Network, marked: int | None, reverses: bool) -> list[Ints]:
    """Return the colours after each round, up to the first round that splits no colour."""
    rounds = _rounds(network, marked, reverses)
    kept = [next(rounds), next(rounds)]
    while len(np.unique(kept[-1])) > len(np.unique(kept[-2])):
        kept.append(next(rounds))
    return kept


def _rounds(network: Network, marked: int | None, reverses: bool) -> Iterator[Ints]:
    """Yield the colours after each round. At first all crossings have one colour, except the marked one.

    A round hashes into each crossing's colour those of its group, its successors and its predecessors.
    """
    tails, heads = network.arcs.T
    if reverses:
        tails, heads = heads, tails
    group_start = np.searchsorted(network.group, np.arange(network.groups))
    colour = np.zeros(len(network.group), np.int64)
    if marked is not None:
        colour[marked] = 1
    while True:
        group_colour = np.add.reduceat(_hash(colour + 1), group_start)
        refined = _hash(colour + 2) + _hash(group_colour)[network.group]
        np.add.at(refined, tails, _hash(colour + 3)[heads])
        np.add.at(refined, heads, _hash(colour + 4)[tails])
        colour = refined
        yield colour


def _hash(x: Ints) -> Ints:
    x = (x ^ x >> 31) * 0x2545F4914F6CDD1D
    return x ^ x >> 29


def _as_symmetry(network: Network, crossings: Ints, reverses: bool) -> Symmetry | None:
    """Return the map as a symmetry, if it keeps all arcs and groups and its order could be a cycle's."""
    count = len(network.group)
    images = crossings[network.arcs]
    if reverses:
        images = images[:, ::-1]
    arc_keys = network.arcs[:, 0] * count + network.arcs[:, 1]
    image_keys = images[:, 0] * count + images[:, 1]
    if not np.array_equal(np.sort(arc_keys), np.sort(image_keys)):
        return None

    group_and_image = network.group * count + network.group[crossings]
    if len(np.unique(group_and_image)) != network.groups:
        return None

    power = crossings
    order = 1
    while (power != np.arange(count)).any():
        if order == network.groups:
            return None
        power = crossings[power]
        order += 1
    if order == 1:
        return None

    arcs = np.empty(len(arc_keys), np.int64)
    arcs[np.argsort(image_keys)] = np.argsort(arc_keys)
    return Symmetry(crossings, arcs, order, reverses)
