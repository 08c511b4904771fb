"""Adaptive operator selection: which of several operators that do the same job goes next.

Each operator has a share of the work, and the one that is furthest behind its share goes next, as in weighted
fair queueing. An operator's share grows with the fraction of its recent calls that it has won.

Operators count their own work, in units of about 50 ns. They are never timed, so a seed fixes the whole
search.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)

# An operator that always wins has this many times the share of one that never does.
WINNERS_BOOST = 8

# The rate of wins is a moving average over about this many calls.
REMEMBERED_CALLS = 4


@dataclass
class _Account:
    share: float
    weighted_work: float = 0.0  # each call's work, divided by the share that the operator had then
    win_rate: float = 0.0


class OperatorSelection(Generic[Key]):
    """The accounts of some operators. One whose share is 0 is left out."""

    def __init__(self, shares: Mapping[Key, float]) -> None:
        self._accounts = {operator: _Account(share) for operator, share in shares.items() if share}

    def __len__(self) -> int:
        return len(self._accounts)

    def choose(self, *among: Key) -> Key:
        """The operator that is furthest behind its share, of those that are named, or else of all."""
        return min(among or self._accounts, key=lambda operator: self._accounts[operator].weighted_work)

    def charge(self, operator: Key, work: int) -> None:
        """Record the work of a call."""
        account = self._accounts[operator]
        boost = 1 + (WINNERS_BOOST - 1) * account.win_rate
        account.weighted_work += work / (account.share * boost)

    def judge(self, operator: Key, won: bool) -> None:
        """Record whether a call was a success."""
        account = self._accounts[operator]
        account.win_rate += (won - account.win_rate) / REMEMBERED_CALLS

    def admit(self, operator: Key, share: float) -> None:
        """Add an operator, unless it is there. It has no claim to the work that was done before it came."""
        if operator not in self._accounts:
            least_work = min((account.weighted_work for account in self._accounts.values()), default=0)
            self._accounts[operator] = _Account(share, least_work)

    def drop(self, operator: Key) -> None:
        """Remove an operator, if it is there."""
        self._accounts.pop(operator, None)
