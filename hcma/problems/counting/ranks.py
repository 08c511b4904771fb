"""Cycles by their numbers. A DP's tables, read from last to first, turn a number into its cycle."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from hcma.core.protocol import Context
from hcma.runtime.arrays import Array, Bools

State = TypeVar("State")
Step = TypeVar("Step")

_KEPT = 4  # states at each level of `backwards`; more would save time and cost memory


class Ranked(NamedTuple):
    """A piece has so many `cycles`, and each has `copies` of the ranks below `cycles * copies`."""

    cycles: int
    edges_at: Callable[[Array, Context], Bools]  # for each rank, which edges its cycle uses
    copies: int = 1


def backwards(
    state: State, steps: Sequence[Step], advance: Callable[[State, Step], State]
) -> Iterator[tuple[State, Step]]:
    """Each step with the state before it, from last to first. Few are kept, and the rest are made again."""
    if len(steps) <= 1:
        yield from ((state, step) for step in steps)
        return
    stride = -(-len(steps) // _KEPT)
    kept = [state]
    for at in range((len(steps) - 1) // stride * stride):
        state = advance(state, steps[at])
        kept += [state] * ((at + 1) % stride == 0)
    del state
    while kept:
        at = (len(kept) - 1) * stride
        yield from backwards(kept.pop(), steps[at : at + stride], advance)
