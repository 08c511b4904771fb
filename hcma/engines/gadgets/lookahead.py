"""An exhaustive depth-first search of a network, which looks one step ahead before it branches.

A *branching* is a set of choices of which every cycle makes exactly one: the arcs at an open side of a group
whose crossing is settled, or the crossings of a group that has few left. At each node the search tries every
branching, propagates each of its choices, and takes the branching whose surviving children promise the least
work. Lookahead solvers for SAT choose their variable in the same way.
"""

import numpy as np

from hcma.engines.gadgets.network import Network
from hcma.engines.gadgets.propagation import (
    ARCS_LEFT,
    ARCS_TAKEN,
    RESUME,
    USABLE,
    Layout,
    Tables,
    choose,
    first_state,
    new_queue,
    tables_of,
)
from hcma.engines.gadgets.symmetry import Symmetry
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import inner_kernel, kernel, lean_kernel

_GROWTH = 0.02  # the work below a state is taken to grow by this share with each usable arc
_TRIALS_PER_CALL = 4000  # the kernel returns after trying so many choices, which takes a few milliseconds
_NO_BRANCHING = -1
_RUNNING, _FOUND, _EXHAUSTED = range(3)


class Lookahead:
    """A search for a cycle that `symmetry` maps to itself, or for any cycle if that is None."""

    def __init__(self, network: Network, symmetry: Symmetry | None = None) -> None:
        self.network = network
        self._tables = tables_of(network, symmetry or Symmetry.identity(network))
        self._queue = new_queue(network)
        most_arcs = np.diff(self._tables.port_start).max()
        most_crossings = np.diff(self._tables.group_start).max()
        self._choices = np.empty(max(most_arcs, most_crossings), np.int64)  # room for one branching

        # The states that wait to be searched, each with its estimated share of the whole tree.
        state, self._layout = first_state(network)
        self._stack = state[None]
        self._shares = np.ones(1)
        self._height = 1

    def done(self) -> float:
        """Estimate the share of the search that is over."""
        return 1 - float(self._shares[: self._height].sum())

    def search(self, deadline: Deadline) -> Ints | None:
        """Return the arcs of a cycle, or None if there is none. After `OutOfTime`, a new call goes on."""
        while True:
            deadline.check()
            needed = self._height + 4 * len(self._choices)
            if len(self._stack) < needed:
                self._stack = np.resize(self._stack, (2 * needed, self._stack.shape[1]))
                self._shares = np.resize(self._shares, 2 * needed)

            outcome, self._height = _search(
                self._tables,
                self._layout,
                self._stack,
                self._shares,
                self._height,
                self._choices,
                self._queue,
            )
            if outcome == _EXHAUSTED:
                return None
            if outcome == _FOUND:
                links_in = self._stack[self._height, self._layout.link :: 2]
                return links_in.astype(np.int64) - 1


@kernel
def _search(
    tables: Tables, at: Layout, stack: Array, shares: Array, height: int, choices: Ints, queue: Array
) -> tuple[int, int]:
    """Replace the top state by its children, again and again, until it is time to pause or the stack is full.

    Returns the outcome and the new height. After _FOUND, the cycle's state is `stack[height]`.
    """
    groups = len(tables.group_start) - 1
    trials = 0
    while height and height + 2 * len(choices) < len(stack) and trials < _TRIALS_PER_CALL:
        height -= 1
        state = stack[height]
        if state[ARCS_TAKEN] == groups:
            return _FOUND, height

        # Two areas above the stack hold the children of the best branching, and of the one being tried.
        best_area = height + 1
        trial_area = best_area + len(choices)
        least_work = np.inf
        children = 0
        arcs_left = int(np.int64(state[ARCS_LEFT]))
        few_crossings = max(2, _fewest_crossings(at, state, groups))
        for step in range(2 * groups):
            side = (state[RESUME] + step) % (2 * groups)  # the sides just before were tried most lately
            count = _list_branching(tables, at, state, side, few_crossings, choices)
            if count == _NO_BRANCHING:
                continue

            work = 0.0
            survivors = 0
            for k in range(count):
                child = stack[trial_area + survivors]
                _copy(state, child)
                trials += 1
                if choose(tables, at, child, choices[k], queue):
                    work += _relative_work(child, arcs_left)
                    survivors += 1
                    if work >= least_work and survivors > 1:
                        break
            if work < least_work or survivors <= 1:
                least_work = work
                children = survivors
                best_area, trial_area = trial_area, best_area
            if survivors <= 1:  # a dead end or a forced choice, which no other branching can beat
                stack[best_area, RESUME] = side
                break

        share_per_work = shares[height] / max(least_work, 1e-300)
        for k in range(children):
            _copy(stack[best_area + k], stack[height])
            shares[height] = share_per_work * _relative_work(stack[height], arcs_left)
            height += 1
    return (_RUNNING if height else _EXHAUSTED), height


@lean_kernel
def _fewest_crossings(at: Layout, state: Array, groups: int) -> int:
    """Return the fewest live crossings in any group that still has a choice to make."""
    fewest = len(state)
    for g in range(groups):
        is_linked = state[at.link + 2 * g] and state[at.link + 2 * g + 1]
        if state[at.crossings_left + g] > 1 or not is_linked:
            fewest = min(fewest, state[at.crossings_left + g])
    return fewest


@inner_kernel
def _list_branching(
    tables: Tables, at: Layout, state: Array, side: int, few_crossings: int, choices: Ints
) -> int:
    """Write the choices at a side of a group to `choices`, and return their number or _NO_BRANCHING."""
    _, port_start, port_arcs, _, group_start, _ = tables
    g = side // 2
    count = 0
    if state[at.crossings_left + g] == 1:
        if state[at.link + side]:
            return _NO_BRANCHING
        port = 2 * state[at.survivor + g] + side % 2
        for i in range(port_start[port], port_start[port + 1]):
            if state[USABLE + port_arcs[i]]:
                choices[count] = port_arcs[i]
                count += 1
        return count

    if side % 2 == 1 or state[at.crossings_left + g] > few_crossings:
        return _NO_BRANCHING
    arcs = len(port_arcs) // 2
    for crossing in range(group_start[g], group_start[g + 1]):
        if state[at.alive + crossing]:
            choices[count] = arcs + crossing
            count += 1
    return count


@lean_kernel
def _relative_work(child: Array, parent_arcs: int) -> float:
    """Estimate the work below a state, as a share of the work below its parent."""
    return float(np.exp(_GROWTH * (np.int64(child[ARCS_LEFT]) - parent_arcs)))


@lean_kernel
def _copy(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]
