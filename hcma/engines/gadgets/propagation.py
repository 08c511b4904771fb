"""The state of an exhaustive search of a network, and what follows from one choice.

A *choice* takes an arc or a crossing. Choices are numbered with the arcs first, so crossing c is choice
`arcs + c`. Three rules draw the consequences:

1. Taking an arc takes its two crossings, and removes the other arcs at its two ports.
2. A crossing dies when another of its group is taken, or when one of its ports has no arc left.
3. When a group has one crossing left, and a port of that crossing has one arc left, the arc is taken.

A group without crossings is a contradiction, and so is a cycle that misses a group.

The search copies its state for every choice that it tries. So a state is a single row of 16-bit numbers, with
the fields at the offsets below and in `Layout`.
"""

from typing import NamedTuple

import numpy as np

from hcma.engines.gadgets.network import Network
from hcma.engines.gadgets.symmetry import Symmetry
from hcma.runtime.arrays import Array
from hcma.runtime.kernels import lean_kernel

ARCS_TAKEN = 0
ARCS_LEFT = 1  # the number of arcs that are not removed
RESUME = 2  # the side at which the search goes on looking ahead
USABLE = 3  # from here on: for each arc, whether it is not removed


class Layout(NamedTuple):
    """The offsets of a state's other fields. Group g has two *sides*: 2g leads in, and 2g + 1 leads out."""

    degree: int  # for each port, its usable arcs
    alive: int  # for each crossing, whether it is alive
    crossings_left: int  # for each group, its live crossings
    survivor: int  # for each group, the sum of its live crossings, which is the last one when one is left
    far_end: int  # for each group that ends a path of taken arcs, the group at the other end
    link: int  # for each side, one more than the arc that is taken there, or 0


class Tables(NamedTuple):
    """A network and a symmetry, in 16-bit arrays.

    - Arc a leaves at the port `ports[2 * a]`, and arrives at `ports[2 * a + 1]`.
    - The arcs at port p are `port_arcs[port_start[p]:port_start[p + 1]]`.
    - Crossing c is in `group[c]`, and group g has the crossings from `group_start[g]` to the next group's.
    - The symmetry maps choice i to choice `image[i]`.
    """

    ports: Array
    port_start: Array
    port_arcs: Array
    group: Array
    group_start: Array
    image: Array


def tables_of(network: Network, symmetry: Symmetry) -> Tables:
    """Return the arrays that `choose` reads."""
    ports = network.arc_ports.ravel()
    degree = np.bincount(ports, minlength=2 * len(network.group))
    tables = Tables(
        ports=ports,
        port_start=np.append(0, degree.cumsum()),
        port_arcs=np.argsort(ports, kind="stable") // 2,
        group=network.group,
        group_start=np.append(0, np.bincount(network.group).cumsum()),
        image=np.concatenate([symmetry.arcs, symmetry.crossings + len(network.arcs)]),
    )
    return Tables(*(table.astype(np.uint16) for table in tables))


def first_state(network: Network) -> tuple[Array, Layout]:
    """Return the state before any choice, and its layout."""
    arcs = len(network.arcs)
    crossings = len(network.group)
    fields = {
        "head": np.concatenate([[0, arcs, 0], np.ones(arcs)]),
        "degree": np.bincount(network.arc_ports.ravel(), minlength=2 * crossings),
        "alive": np.ones(crossings),
        "crossings_left": np.bincount(network.group),
        "survivor": np.bincount(network.group, np.arange(crossings)) % 2**16,
        "far_end": np.arange(network.groups),
        "link": np.zeros(2 * network.groups),
    }
    ends = np.cumsum([len(field) for field in fields.values()])
    return np.concatenate(list(fields.values())).astype(np.uint16), Layout(*ends[:-1].tolist())


def new_queue(network: Network) -> Array:
    """Return room for the work of `choose`, which queues a crossing at most 5 times and a port twice."""
    return np.empty(12 * len(network.group) + 2, np.uint16)


@lean_kernel
def choose(tables: Tables, at: Layout, state: Array, choice: int, queue: Array) -> bool:
    """Make a choice, its images under the symmetry, and all that follows. Return False on a contradiction.

    `queue[killed:doomed]` holds the crossings that must die, and `queue[due:]` the choices that must be made.
    The inner functions return the counters that they change, since numba compiles that form best.
    """
    ports, port_start, port_arcs, group, group_start, image = tables
    groups = len(group_start) - 1
    arcs = len(port_arcs) // 2
    usable = state[USABLE:]
    degree = state[at.degree :]
    alive = state[at.alive :]
    crossings_left = state[at.crossings_left :]
    survivor = state[at.survivor :]
    far_end = state[at.far_end :]
    link = state[at.link :]

    def queue_last_arc(port: int, due: int) -> int:
        """Apply rule 3 at a port of a group's last crossing."""
        side = 2 * group[port >> 1] + (port & 1)
        if degree[port] == 1 and not link[side]:
            for i in range(port_start[port], port_start[port + 1]):
                if usable[port_arcs[i]]:
                    due -= 1
                    queue[due] = port_arcs[i]
        return due

    def remove_arcs(port: int, spared: int, doomed: int, due: int) -> tuple[int, int]:
        """Remove the arcs at a port, except `spared`, and queue what follows at their other ends."""
        for i in range(port_start[port], port_start[port + 1]):
            arc = port_arcs[i]
            if usable[arc] and arc != spared:
                usable[arc] = 0
                state[ARCS_LEFT] -= 1
                other_port = ports[2 * arc + (port & 1)]
                degree[port] -= 1
                degree[other_port] -= 1
                if degree[other_port] == 0:
                    queue[doomed] = other_port >> 1
                    doomed += 1
                elif crossings_left[group[other_port >> 1]] == 1:
                    due = queue_last_arc(other_port, due)
        return doomed, due

    killed = doomed = 0
    due = len(queue) - 1
    queue[due] = choice
    while image[queue[due]] != choice:
        queue[due - 1] = image[queue[due]]
        due -= 1

    while due < len(queue) or killed < doomed:
        if due == len(queue):  # no choice is due, so a crossing dies
            crossing = queue[killed]
            killed += 1
            if not alive[crossing]:
                continue
            g = group[crossing]
            alive[crossing] = 0
            crossings_left[g] -= 1
            survivor[g] -= crossing
            if crossings_left[g] == 0:
                return False
            for port in range(2 * crossing, 2 * crossing + 2):
                doomed, due = remove_arcs(port, -1, doomed, due)
            if crossings_left[g] == 1:
                due = queue_last_arc(2 * survivor[g], due)
                due = queue_last_arc(2 * survivor[g] + 1, due)
            continue

        choice = queue[due]
        due += 1
        if choice >= arcs:
            tail = head = choice - arcs
        else:
            out_port = ports[2 * choice]
            in_port = ports[2 * choice + 1]
            tail = np.int64(out_port) >> 1
            head = np.int64(in_port) >> 1
            g = group[tail]
            h = group[head]
            if link[2 * g + 1] == choice + 1:  # the arc is already taken
                continue
            state[ARCS_TAKEN] += 1
            closes_subtour = far_end[g] == h and state[ARCS_TAKEN] < groups
            if closes_subtour or link[2 * g + 1] or link[2 * h] or not usable[choice]:
                return False
            link[2 * g + 1] = link[2 * h] = choice + 1
            first_group = far_end[g]
            last_group = far_end[h]
            far_end[first_group] = last_group
            far_end[last_group] = first_group
            doomed, due = remove_arcs(out_port, choice, doomed, due)
            doomed, due = remove_arcs(in_port, choice, doomed, due)

        for taken in (tail, head):
            if not alive[taken]:
                return False
            for rival in range(group_start[group[taken]], group_start[group[taken] + 1]):
                if rival != taken and alive[rival]:
                    queue[doomed] = rival
                    doomed += 1
    return True
