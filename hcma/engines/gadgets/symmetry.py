"""Symmetries of a network, for searching only one of several like cases, or guessing that a cycle shares one.

A cycle that a symmetry of order k maps to itself is fixed by a k-th of its arcs, so the search for it is
far smaller. The guess proves nothing if it fails.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from hcma.engines.gadgets.network import Network
from hcma.engines.obstacles.parts import parts
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline

_CANDIDATES = 1500  # images of one crossing that are tried, for each direction
_KEPT = 6


@dataclass(frozen=True)
class Symmetry:
    """It maps arc a to `arcs[a]` and crossing c to `crossings[c]`, and `order` times over is the identity."""

    crossings: Ints
    arcs: Ints
    order: int
    reverses: bool = False

    @classmethod
    def identity(cls, network: Network) -> "Symmetry":
        return cls(np.arange(len(network.group)), np.arange(len(network.arcs)), 1)

    @property
    def ports(self) -> Ints:
        """The image of each port, where 2c leads into crossing c and 2c + 1 out of it."""
        return (2 * self.crossings[:, None] + (np.arange(2) ^ self.reverses)).ravel()


def orbits(image: Ints, order: int) -> Ints:
    """Row k is the permutation `image`, k times over."""
    return np.array(
        list(accumulate(range(order - 1), lambda row, _: image[row], initial=np.arange(len(image))))
    )


def find_symmetries(network: Network, deadline: Deadline) -> list[Symmetry]:
    """Some symmetries that move every group, as a rotation of a cycle does; the highest orders first."""
    found: dict[bytes, Symmetry] = {}
    for each in _automorphisms(network, deadline):
        images = orbits(each.crossings, each.order)
        moves_all = (network.group[images[1:]] != network.group).all()
        if moves_all and not (each.reverses and each.order > 2):
            found.setdefault(images.min(axis=0).tobytes(), each)  # its other generators have the same orbits
    return sorted(found.values(), key=lambda symmetry: (-symmetry.order, symmetry.reverses))[:_KEPT]


def unlike_cases(network: Network, deadline: Deadline) -> list[Network]:
    """Smaller networks, of which one has a cycle if this has. With no symmetry there are none.

    A cycle that uses an image of crossing c is the image of one that uses c. So once the case of c is
    settled, the cases of its group's other crossings need none of its images.
    """
    count, group = len(network.group), network.group
    moves = [
        np.column_stack([np.arange(count), each.crossings]) for each in _automorphisms(network, deadline)
    ]
    if not moves:
        return []
    orbit, left, cases = parts(count, np.concatenate(moves)), np.ones(count, np.bool_), []
    own = group == np.bincount(group, np.bincount(orbit)[orbit] - 1).argmax()
    for c in np.flatnonzero(own):
        kept = np.flatnonzero(left & (~own | (np.arange(count) == c)))
        if len(np.unique(group[kept])) == network.groups:
            cases.append(network.restricted(kept))
        left &= orbit != orbit[c]
    return cases


def _automorphisms(network: Network, deadline: Deadline) -> Iterator[Symmetry]:
    """Some maps of the network to itself, or to its reverse, but not the identity.

    One crossing is marked and colours are refined until all differ. Marking its image must then give the
    same colours, which spell out the map. A network in which one mark leaves ties may yield none.
    """
    count = len(network.group)
    blank = np.zeros(count, np.int64)
    unmarked = _refined(network, blank, False)[-1]
    colours, sizes = np.unique(unmarked, return_counts=True)
    base = int(np.argmax(unmarked == colours[sizes.argmin()]))
    marked = _refined(network, (np.arange(count) == base).astype(np.int64), False)
    for reverses in (False, True):
        alike = np.flatnonzero(_refined(network, blank, reverses)[-1] == unmarked[base])
        for image in alike[alike != base][:_CANDIDATES]:
            deadline.check()
            rounds = _rounds(network, (np.arange(count) == image).astype(np.int64), reverses)
            for wanted, moved in zip(marked, rounds, strict=False):
                if moved.sum() != wanted.sum():
                    break
            else:
                crossings = np.empty(count, np.int64)
                crossings[np.argsort(wanted, kind="stable")] = np.argsort(moved, kind="stable")
                if checked := _checked(network, crossings, reverses):
                    yield checked


def _refined(network: Network, colour: Ints, reverses: bool) -> list[Ints]:
    """The colours after each round, until none splits."""
    rounds = _rounds(network, colour, reverses)
    kept = [next(rounds), next(rounds)]
    while len(np.unique(kept[-1])) > len(np.unique(kept[-2])):
        kept.append(next(rounds))
    return kept


def _rounds(network: Network, colour: Ints, reverses: bool) -> Iterator[Ints]:
    """Each hashes into a crossing's colour those of its successors, predecessors and group."""
    tail, head = network.arcs.T[:: -1 if reverses else 1]
    starts = np.searchsorted(network.group, np.arange(network.groups))
    while True:
        in_group = np.add.reduceat(_scrambled(colour + 1), starts)
        refined = _scrambled(colour + 2) + _scrambled(in_group)[network.group]
        np.add.at(refined, tail, _scrambled(colour + 3)[head])
        np.add.at(refined, head, _scrambled(colour + 4)[tail])
        yield (colour := refined)


def _scrambled(x: Ints) -> Ints:
    x = (x ^ x >> 31) * 0x2545F4914F6CDD1D
    return x ^ x >> 29


def _checked(network: Network, crossings: Ints, reverses: bool) -> Symmetry | None:
    """The symmetry, if the map keeps all arcs and groups, and is of an order that a cycle could have."""
    group, count = network.group, len(network.group)
    keys = network.arcs @ [count, 1]
    images = crossings[network.arcs] @ ([1, count] if reverses else [count, 1])
    if not np.array_equal(np.sort(keys), np.sort(images)):
        return None
    if len(np.unique(group * count + group[crossings])) != network.groups:
        return None
    power, order = crossings, 1
    while (power != np.arange(count)).any():
        if order == network.groups:
            return None
        power, order = crossings[power], order + 1
    arcs = np.empty(len(keys), np.int64)
    arcs[np.argsort(images)] = np.argsort(keys)
    return Symmetry(crossings, arcs, order, reverses) if order > 1 else None
