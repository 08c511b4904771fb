"""Who goes next among operators that do the same job: each has a share of the work, which follows its wins.

The operators count their work, in units of some 50 ns; it is never timed. So a seed fixes the whole search.
"""

from dataclasses import dataclass

_BOOST = 8  # an operator that always wins has so many times the share of one that never does
_MEMORY = 4  # calls


@dataclass
class _Account:
    share: float
    due: float = 0.0
    wins: float = 0.0  # the part of its recent calls


class Ledger:
    def __init__(self, shares: dict[str, float]) -> None:
        """An operator with no share is off."""
        self._accounts = {name: _Account(share) for name, share in shares.items() if share}

    def __contains__(self, name: str) -> bool:
        return name in self._accounts

    def next(self, *among: str) -> str:
        """The operator that is furthest behind its share, of all or of those named; "" if all are off."""
        names = [name for name in among or self._accounts if name in self]
        return min(names, key=lambda name: self._accounts[name].due, default="")

    def charge(self, name: str, work: int) -> None:
        if account := self._accounts.get(name):
            account.due += work / (account.share * (1 + (_BOOST - 1) * account.wins))

    def judge(self, name: str, won: bool) -> None:
        if account := self._accounts.get(name):
            account.wins += (won - account.wins) / _MEMORY

    def admit(self, name: str, share: float) -> None:
        """Add an operator, which has no claim to the work that was done before it."""
        if share and name not in self:
            due = min((each.due for each in self._accounts.values()), default=0)
            self._accounts[name] = _Account(share, due)

    def drop(self, name: str) -> None:
        self._accounts.pop(name, None)
