"""Several searches sharing one core."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from hcma.engines.protocol import Answer, Context, undecided
from hcma.runtime.deadline import OutOfTime

_FIRST_ROUND = 0.05  # seconds for a share of 1
_GROWTH = 1.5


@dataclass(frozen=True)
class Contender:
    """`search` may go on from its last turn, or start afresh: it gets a new seed and more time each turn.

    It raises `OutOfTime` to ask for another turn, and answers undecided to drop out.
    """

    share: float
    search: Callable[[Context], Answer]
    least: float = 0.0  # seconds; it sits out the rounds in which its turn would be shorter


def take_turns(contenders: Sequence[Contender], context: Context) -> Answer:
    """The first answer that is not undecided."""
    left, seconds, seed = list(contenders), _FIRST_ROUND, context.seed
    while left:
        for contender in [each for each in left if each.share * seconds >= each.least]:
            try:
                answer = contender.search(replace(context, seed=seed).within(contender.share * seconds))
            except OutOfTime:
                context.deadline.check()
                continue
            if answer.status != "unknown":
                return answer
            left.remove(contender)
        seconds, seed = seconds * _GROWTH, (seed + 1) % 2**63
    return undecided("every engine gave up")
