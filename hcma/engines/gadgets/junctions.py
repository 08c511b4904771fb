"""Tables that say how far a choice of crossings is from having a 2-factor.

The arcs of a network join its ports into connected sets, the *junctions*. Choose one crossing from each
group. These crossings can be linked into disjoint cycles, a 2-factor, exactly if each junction has a perfect
matching of its chosen ports. A junction is small, so a table can give the number of ports that a maximum
matching leaves over, for every subset of its ports.

If the choice is to have a symmetry, the tables hold only the first group and the first junction of each
orbit. The others follow from those.
"""

from typing import NamedTuple

import numpy as np

from hcma.engines.gadgets.network import Network
from hcma.engines.gadgets.symmetry import Symmetry, powers
from hcma.engines.obstacles.parts import parts
from hcma.runtime.arrays import Array, Ints, stable_order
from hcma.runtime.kernels import kernel

_MAX_PORTS = 8  # of a junction


class Junctions(NamedTuple):
    """Crossings, groups and junctions are numbered anew. A set of a junction's ports is a bit mask.

    - Crossing c is in `group[c]`, and group g has the crossings from `group_start[g]` to the next group's.
    - Port p is in `junction[p]`, and has the bits `bits[p]`. That is one bit, unless the symmetry maps the
      junction to itself.
    - Junction j has the ports `ports[junction_start[j]:junction_start[j + 1]]`.
    - A row of `arcs` holds an arc's junction, the bits of its two ports, and the groups at its two ends.
    - `unmatched[j, mask]` is the number of these ports that a maximum matching leaves over.

    The indices are unsigned, which spares numba its test for a negative index.
    """

    group: Array
    group_start: Array
    junction: Array
    bits: Array
    junction_start: Array
    ports: Array
    arcs: Array
    unmatched: Array


def junctions_of(network: Network, symmetry: Symmetry) -> tuple[Junctions, Ints] | None:
    """Return the tables, or None if a junction is too large.

    With them comes an array whose column c lists the network's crossings for which their crossing c stands.
    """
    junction = _renumbered(parts(2 * len(network.group), network.arc_ports))
    if np.bincount(junction).max() > _MAX_PORTS:
        return None
    rank_in_junction = np.argsort(stable_order(junction)) - _starts(junction)[junction]
    bit = 1 << rank_in_junction

    # Keep the crossings of the first group of each orbit.
    crossing_orbits = powers(symmetry.crossings, symmetry.order)
    first_group = network.group[crossing_orbits].min(axis=0)
    kept_crossings = np.flatnonzero(network.group == first_group)
    new_group = _renumbered(first_group)

    # Each of their ports stands for its images in the first junction of its orbit.
    kept_ports = (2 * kept_crossings[:, None] + np.arange(2)).ravel()
    port_orbits = powers(symmetry.ports, symmetry.order)[:, kept_ports]
    first_junction = junction[port_orbits].min(axis=0)
    image_bits = np.where(junction[port_orbits] == first_junction, bit[port_orbits], 0)
    kept_junctions, new_junction = np.unique(first_junction, return_inverse=True)

    arc_ports = network.arc_ports
    arc_ports = arc_ports[np.isin(junction[arc_ports[:, 0]], kept_junctions)]
    arc_junction = np.searchsorted(kept_junctions, junction[arc_ports[:, 0]])
    arc_bits = bit[arc_ports].sum(axis=1)

    group = new_group[kept_crossings]
    junctions = Junctions(
        group=group.astype(np.uint32),
        group_start=_starts(group).astype(np.uint32),
        junction=new_junction.astype(np.uint32),
        bits=np.bitwise_or.reduce(image_bits, axis=0).astype(np.uint32),
        junction_start=_starts(new_junction).astype(np.uint32),
        ports=stable_order(new_junction).astype(np.uint32),
        arcs=np.column_stack([arc_junction, arc_bits, new_group[arc_ports // 2]]).astype(np.uint32),
        unmatched=_unmatched(arc_junction, arc_bits, len(kept_junctions), 2 * int(bit.max())),
    )
    return junctions, crossing_orbits[:, kept_crossings]


def _renumbered(labels: Ints) -> Ints:
    """Replace the labels by 0, 1, 2 and so on, in the same order."""
    return np.unique(labels, return_inverse=True)[1]


def _starts(labels: Ints) -> Ints:
    """Return where each label would start if they were sorted, and then their number."""
    return np.append(0, np.bincount(labels).cumsum())


@kernel
def _unmatched(arc_junction: Ints, arc_bits: Ints, junctions: int, masks: int) -> Array:
    """A maximum matching either leaves out the lowest port, or uses some arc. Smaller masks come first."""
    table = np.zeros((junctions, masks), np.int8)
    for mask in range(1, masks):
        without_lowest = mask & (mask - 1)
        for j in range(junctions):
            table[j, mask] = table[j, without_lowest] + 1
        for arc, j in enumerate(arc_junction):
            if mask & arc_bits[arc] == arc_bits[arc]:
                table[j, mask] = min(table[j, mask], table[j, mask ^ arc_bits[arc]])
    return table
