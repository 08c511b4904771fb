"""Symmetries of a network, for guessing that some cycle shares one.

A cycle that a symmetry of order k maps to itself is fixed by a k-th of its arcs, so the search for it is
far smaller. The guess proves nothing if it fails.
"""

from dataclasses import dataclass

import numpy as np

from hcma.engines.gadgets.network import Network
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


def find_symmetries(network: Network, deadline: Deadline) -> list[Symmetry]:
    """Some symmetries that move every group, as a rotation of a cycle does; the highest orders first.

    One crossing is marked and colours are refined until all differ. Marking its image must then give the
    same colours, which spell out the map. A network in which one mark leaves ties may yield none.
    """
    count = len(network.group)
    blank = np.zeros(count, np.int64)
    unmarked = _refine(network, blank, False)
    colours, sizes = np.unique(unmarked, return_counts=True)
    base = int(np.argmax(unmarked == colours[sizes.argmin()]))
    marked = _refine(network, (np.arange(count) == base).astype(np.int64), False)
    found: dict[bytes, Symmetry] = {}
    for reverses in (False, True):
        alike = np.flatnonzero(_refine(network, blank, reverses) == unmarked[base])
        for image in alike[network.group[alike] != network.group[base]][:_CANDIDATES]:
            deadline.check()
            moved = _refine(network, (np.arange(count) == image).astype(np.int64), reverses)
            if np.array_equal(np.sort(moved), np.sort(marked)):
                crossings = np.empty(count, np.int64)
                crossings[np.argsort(marked, kind="stable")] = np.argsort(moved, kind="stable")
                if checked := _checked(network, crossings, reverses):
                    found.setdefault(*checked)
    return sorted(found.values(), key=lambda symmetry: (-symmetry.order, symmetry.reverses))[:_KEPT]


def _refine(network: Network, colour: Ints, reverses: bool) -> Ints:
    """Hash into each crossing's colour those of its successors, predecessors and group, until none splits."""
    tail, head = network.arcs.T[:: -1 if reverses else 1]
    classes = 0
    while True:
        in_group = np.zeros(network.groups, np.int64)
        np.add.at(in_group, network.group, _scrambled(colour + 1))
        refined = _scrambled(colour + 2) + _scrambled(in_group[network.group])
        np.add.at(refined, tail, _scrambled(colour[head] + 3))
        np.add.at(refined, head, _scrambled(colour[tail] + 4))
        colour, before, classes = refined, classes, len(np.unique(refined))
        if classes <= before:
            return colour


def _scrambled(x: Ints) -> Ints:
    x = (x ^ x >> 31) * 0x2545F4914F6CDD1D
    return x ^ x >> 29


def _checked(network: Network, crossings: Ints, reverses: bool) -> tuple[bytes, Symmetry] | None:
    """The symmetry, if the map is one that a cycle could have, after a key shared by its other generators."""
    group, count = network.group, len(network.group)
    keys = network.arcs @ [count, 1]
    images = crossings[network.arcs] @ ([1, count] if reverses else [count, 1])
    if not np.array_equal(np.sort(keys), np.sort(images)):
        return None
    if len(np.unique(group * count + group[crossings])) != network.groups:
        return None
    orbits, power, order = np.arange(count), crossings, 1
    while (power != np.arange(count)).any():
        if (group[power] == group).any() or (reverses and order > 1):
            return None
        orbits, power, order = np.minimum(orbits, power), crossings[power], order + 1
    arcs = np.empty(len(keys), np.int64)
    arcs[np.argsort(images)] = np.argsort(keys)
    return orbits.tobytes(), Symmetry(crossings, arcs, order, reverses)
