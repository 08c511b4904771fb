"""Numbering the cycles of a piece, so that a random number gives a random cycle.

A dynamic programme counts the ways to reach each of its states. Those ways can be numbered, and a cycle's
number is its *rank*. Reading the tables from last to first turns a rank back into its cycle. This is the
unranking of Nijenhuis and Wilf (Combinatorial Algorithms, 1978).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from hcma.core.protocol import Context
from hcma.runtime.arrays import Array, Bools

State = TypeVar("State")
Step = TypeVar("Step")

# `backwards` keeps this many states at each level of its recursion. More would save time and cost memory.
_CHECKPOINTS = 4


class Ranking(NamedTuple):
    """The number of cycles of a piece, and the way from ranks to those cycles.

    The ranks run from 0 to `cycles * copies - 1`, and each cycle has `copies` of them. For an array of ranks,
    `edges_at` returns a row for each, which marks the edges of its cycle.
    """

    cycles: int
    edges_at: Callable[[Array, Context], Bools]
    copies: int = 1


def backwards(
    state: State, steps: Sequence[Step], advance: Callable[[State, Step], State]
) -> Iterator[tuple[State, Step]]:
    """Yield each step of a computation, with the state before it, from the last step to the first.

    All states together may not fit in memory. So only a few checkpoints are kept, and the stretch after each
    is computed again in the same way.
    """
    if len(steps) <= 1:
        yield from ((state, step) for step in steps)
        return

    stride = math.ceil(len(steps) / _CHECKPOINTS)
    starts = range(0, len(steps), stride)

    checkpoints = [state]
    for start in starts[:-1]:
        for step in steps[start : start + stride]:
            state = advance(state, step)
        checkpoints.append(state)
    del state  # The last checkpoint must be freed once its stretch is done.

    for start in reversed(starts):
        yield from backwards(checkpoints.pop(), steps[start : start + stride], advance)
