"""Replays recordings under any weights, and searches for the best. See schedule.py.

The scheduler deals turns in order of their *dues*: a row's seconds after the turn, over its share. So a race
lasts for all the turns whose dues are no later than that of the first turn with an answer.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from statistics import geometric_mean

import numpy as np

from hcma.runtime.errors import InputError
from hcma.strategies import shares
from hcma.strategies.rows import Standing, next_turn

TURNS = 36
OVERHEAD = 0.03  # seconds outside the race, beside which a shorter one makes no difference
FACTOR, GRACE = 3, 0.7  # time past so many times the best row's, and past so many seconds, counts double
# Another piece may need any row that does not give up. By seconds: the chance that it alone answers then.
SURPRISES = {0.1: 0.015, 1: 0.01}
SLOW = 0.5  # a piece counts once more for each so many seconds that its best row takes
PENALTY = 0.001  # for each square of a weight
FOLDS = 5


class Replay:
    """Arrays are indexed by row, piece and turn. A row that was stopped never answers."""

    def __init__(self, lines: list[dict]) -> None:
        kept = [
            (line, piece)
            for line in lines
            for piece in line["pieces"]
            if any(run["end"] == "answer" for run in piece["rows"].values())
        ]
        if not kept:
            raise InputError("no row has answered in these recordings; `record` comes first")
        self.names, self.families = ([line[key] for line, _ in kept] for key in ("name", "family"))
        self.titles = sorted({title for _, piece in kept for title in piece["rows"]})
        size = len(self.titles), len(kept), TURNS
        self.evidence = np.zeros((*size, len(shares.EVIDENCE)), np.float32)
        self.ends, self.cost, self.cost_in_vain = np.zeros((3, *size), np.float32)
        self.last = np.full(size[:2], -1)  # the turn in which a row ends
        self.alone = np.full(size[:2], math.inf)  # the seconds that it needs to answer, with its survey
        self.applies = np.zeros(size[:2], bool)
        self.survey: dict[int, int] = {}
        for p, (_, piece) in enumerate(kept):
            for title, run in piece["rows"].items():
                self._enter(self.titles.index(title), p, shares.Shape(*piece["shape"]), run, piece["rows"])
        self.best = self.alone.min(axis=0)
        self.surprises = [(self.ends >= seconds).argmax(axis=2)[..., None] for seconds in SURPRISES]
        self._dealt = self.cost_in_vain.nonzero()

    def _enter(self, r: int, p: int, shape: shares.Shape, run: dict, runs: dict) -> None:
        standing, end = Standing(), math.inf if run["end"] == "stopped" else run["seconds"]
        arrivals = [runs[other["survey"]]["seconds"] for other in runs.values() if other["survey"]]
        for k in range(TURNS):
            began, turn = standing.seconds, next_turn(standing.seconds, shape.edges)
            self.evidence[r, p, k] = shares.evidence(shape, run["finding"], standing)
            self.ends[r, p, k], self.cost[r, p, k] = began + turn, min(turn, max(0, end - began))
            self.cost_in_vain[r, p, k] = turn if run["end"] == "answer" else self.cost[r, p, k]
            self.last[r, p] += began <= end
            reached = (defects for at, defects in run["gains"] if at <= began + turn)
            rivals = sum(at <= began + turn for at in arrivals)  # as if their surveys kept pace with this row
            standing = standing.after(began + turn, min(reached, default=math.inf), rivals)
        self.applies[r, p] = run["end"] != "gave up"
        if run["survey"]:
            self.survey[r] = self.titles.index(run["survey"])
        if run["end"] == "answer":
            self.alone[r, p] = end + (runs[run["survey"]]["seconds"] if run["survey"] else 0)

    def own_dues(self, r: int, line: np.ndarray) -> np.ndarray:
        score = np.clip(self.evidence[r] @ line.astype(np.float32), shares.LOWEST, shares.HIGHEST)
        return np.maximum.accumulate(self.ends[r] * np.exp2(-score), axis=1)

    def outcomes(self, own: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """The seconds of each race; and, for each surprise and row, those if only that row could answer."""
        dues, pieces = own.copy(), np.arange(own.shape[1])
        for r, survey in self.survey.items():
            np.maximum(dues[r], dues[survey, pieces, self.last[survey], None], out=dues[r])
        final = np.take_along_axis(dues, self.last[..., None], 2)[..., 0]
        first = np.where(self.alone < math.inf, final, np.inf).min(axis=0)
        seconds = np.einsum("rpk,rpk->p", self.cost, (dues <= first[:, None]).astype(np.float32))
        # All races on one axis, each far behind the last, so that one sort serves them all.
        moments = np.log(dues[self._dealt], dtype=float) + 100 * self._dealt[1]
        order = moments.argsort(kind="stable")
        moments = moments[order]
        spent = np.append(0, self.cost_in_vain[self._dealt][order].cumsum(dtype=float))

        def until(moment: np.ndarray) -> np.ndarray:
            return spent[moments.searchsorted(moment + 100 * self.applies.nonzero()[1], "right")]

        turns = (np.take_along_axis(dues, turn, 2)[self.applies, 0] for turn in self.surprises)
        return seconds, [until(np.log(due, dtype=float)) - until(-50) for due in turns]

    def seconds(self, weights: np.ndarray) -> np.ndarray:
        return self.outcomes(np.array([self.own_dues(r, line) for r, line in enumerate(weights)]))[0]


def fit(replay: Replay, seen: np.ndarray | None = None) -> np.ndarray:
    """Coordinate descent on the mean logarithm of the time. A large family counts as its size's root."""
    sizes = Counter(replay.families)
    worth = np.array([sizes[family] ** -0.5 for family in replay.families]) * (True if seen is None else seen)
    worth *= 1 + replay.best / SLOW
    weights = np.zeros((len(replay.titles), len(shares.EVIDENCE)))
    own = np.array([replay.own_dues(r, line) for r, line in enumerate(weights)])

    def loss() -> float:
        seconds, surprises = replay.outcomes(own)
        late = np.maximum(0, np.log2(seconds / np.maximum(GRACE, FACTOR * replay.best)))
        total = (np.log2(seconds + OVERHEAD) + late) @ worth
        total += list(SURPRISES.values()) @ np.log2(surprises) @ worth[replay.applies.nonzero()[1]]
        return total / worth.sum() + PENALTY * (np.square(weights) @ penalised).sum()

    penalised = np.array([0.1, *[1] * (len(shares.EVIDENCE) - 1)])
    least, varies = loss(), np.argwhere(replay.evidence.any(axis=(1, 2)))
    varies = sorted(varies.tolist(), key=lambda place: place[1])
    for step, (r, e) in itertools.product((1, 1, 0.5, 0.5, 0.25, 0.25), varies):
        start = weights[r, e]
        for change in step, -step:
            while True:
                kept = weights[r, e], own[r].copy()
                weights[r, e] += change
                own[r] = replay.own_dues(r, weights[r])
                if (tried := loss()) >= least:
                    weights[r, e], own[r] = kept
                    break
                least = tried
            if weights[r, e] != start:
                break
    return weights


def left_out(replay: Replay) -> np.ndarray:
    """Each piece's seconds, under weights that were fitted without its family."""
    families = sorted(set(replay.families))
    fold = np.array([families.index(family) % FOLDS for family in replay.families])
    return np.choose(fold, [replay.seconds(fit(replay, fold != k)) for k in range(FOLDS)])


def shipped(replay: Replay) -> np.ndarray:
    shares.weights.cache_clear()
    return np.array([shares.weights().get(title, [0] * len(shares.EVIDENCE)) for title in replay.titles])


def write(replay: Replay, weights: np.ndarray) -> None:
    rows = [(title, [f"{x:g}" for x in line]) for title, line in zip(replay.titles, weights, strict=True)]
    lines = (
        f"{title:17}" + "".join(f",{x:>8}" for x in cells)
        for title, cells in [("row", shares.EVIDENCE), *rows]
    )
    shares.TABLE.write_text("\n".join(lines) + "\n")


def summary(replay: Replay, seconds: np.ndarray) -> Iterator[str]:
    ratio = (seconds + OVERHEAD) / (replay.best + OVERHEAD)
    yield "| family | pieces | times the best row | best rows |\n|---|---|---|---|"
    for family in sorted(set(replay.families)):
        own = np.array(replay.families) == family
        winners = ", ".join(sorted({replay.titles[r] for r in replay.alone[:, own].argmin(axis=0)}))
        yield f"| {family} | {own.sum()} | {geometric_mean(ratio[own]):.2f} | {winners} |"
    yield f"| all | {len(ratio)} | {geometric_mean(ratio):.2f} | |\n"
    late = np.flatnonzero(seconds > np.maximum(1, 4 * replay.best))
    behind = ", ".join(f"{replay.names[p]} ({seconds[p]:.1f} s, {ratio[p]:.1f} times)" for p in late)
    yield f"Over a second and over 4 times the best row: {behind or 'none'}."
