"""Replays recordings of `auto`'s rows under any weights, and searches for the best weights. See schedule.py.

The scheduler deals turns in the order of their *dues*. A turn's due is the time that its row will have had
after it, divided by the row's share. So a race need not be simulated: it consists of all the turns whose dues
are no later than that of the first turn with an answer.

The fit minimises the mean logarithm of the races' times, with three additions.

- A race that is far slower than its best row counts double.
- A new graph may need a row that never won in the recordings. So each row that did not give up is also
  imagined to be the only one that answers. Such a *surprise* has a small weight.
- Large weights are penalised.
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

TURNS = 36  # of each row that are replayed
OVERHEAD = 0.03  # seconds outside the race, beside which a much shorter race gains nothing
LATE_FACTOR = 3  # a race is late past so many times its best row's time,
LATE_SECONDS = 0.7  # and past so many seconds
SURPRISES = {0.1: 0.015, 1: 0.01}  # the seconds after which a surprise comes, and its weight
SLOW_SECONDS = 0.5  # a piece counts once more for each so many seconds that its best row takes
PENALTY = 0.001  # for the square of each weight, and a tenth of this for a base score
STEPS = (1, 1, 0.5, 0.5, 0.25, 0.25)  # by which the descent changes weights, in its passes
FOLDS = 5

_PIECES_APART = 100  # exceeds the range of the logarithms of all dues


class Replay:
    """The recordings in arrays, which are indexed by row, piece and turn, in that order.

    - `evidence` holds what decides the row's share in each turn.
    - `ends` holds the time that the row has had after each turn, if it goes on so long.
    - `cost` holds the seconds that each turn takes. `cost_in_vain` is the same if the row's answer never
      came.
    - `last_turn` is the turn in which the row ends. A row that was stopped in its recording never ends.
    - `alone` holds the seconds that the row needs to answer, with its survey's. `best` is a piece's least.
    - `applies` says that the row did not give up, and `survey` maps a row to the survey that brings it in.
    """

    def __init__(self, recordings: list[dict]) -> None:
        answered = [
            (recording, piece)
            for recording in recordings
            for piece in recording["pieces"]
            if any(run["end"] == "answer" for run in piece["rows"].values())
        ]
        if not answered:
            raise InputError("no row has answered in these recordings; `record` comes first")
        self.names = [recording["name"] for recording, _ in answered]
        self.families = [recording["family"] for recording, _ in answered]
        self.titles = sorted({title for _, piece in answered for title in piece["rows"]})

        size = len(self.titles), len(answered), TURNS
        self.evidence = np.zeros((*size, len(shares.EVIDENCE)), np.float32)
        self.ends = np.zeros(size, np.float32)
        self.cost = np.zeros(size, np.float32)
        self.cost_in_vain = np.zeros(size, np.float32)
        self.last_turn = np.full(size[:2], -1)
        self.alone = np.full(size[:2], math.inf)
        self.applies = np.zeros(size[:2], bool)
        self.survey: dict[int, int] = {}
        for p, (_, piece) in enumerate(answered):
            for title in piece["rows"]:
                self._enter(title, p, piece)

        self.best = self.alone.min(axis=0)
        self._surprise_turns = [(self.ends >= seconds).argmax(axis=2) for seconds in SURPRISES]
        self._dealt = self.cost_in_vain.nonzero()

    def _enter(self, title: str, p: int, piece: dict) -> None:
        """Enter the recording of one row on piece p."""
        r = self.titles.index(title)
        runs = piece["rows"]
        run = runs[title]
        shape = shares.Shape(*piece["shape"])
        end = math.inf if run["end"] == "stopped" else run["seconds"]
        arrivals = [runs[other["survey"]]["seconds"] for other in runs.values() if other["survey"]]

        standing = Standing()
        for k in range(TURNS):
            began = standing.seconds
            turn = next_turn(began, shape.edges)
            self.evidence[r, p, k] = shares.evidence(shape, run["finding"], standing)
            self.ends[r, p, k] = began + turn
            self.cost[r, p, k] = min(turn, max(0, end - began))
            self.cost_in_vain[r, p, k] = turn if run["end"] == "answer" else self.cost[r, p, k]
            self.last_turn[r, p] += began <= end

            defects = min((defects for at, defects in run["gains"] if at <= began + turn), default=math.inf)
            rivals = sum(at <= began + turn for at in arrivals)  # as if the surveys kept pace with this row
            standing = standing.after(began + turn, defects, rivals)

        self.applies[r, p] = run["end"] != "gave up"
        survey_seconds = 0
        if run["survey"]:
            self.survey[r] = self.titles.index(run["survey"])
            survey_seconds = runs[run["survey"]]["seconds"]
        if run["end"] == "answer":
            self.alone[r, p] = survey_seconds + end

    def own_dues(self, r: int, weights: np.ndarray) -> np.ndarray:
        """Return the dues of row r's turns under its line of weights, as if it waited for no survey."""
        score = np.clip(self.evidence[r] @ weights.astype(np.float32), shares.LOWEST, shares.HIGHEST)
        return np.maximum.accumulate(self.ends[r] * np.exp2(-score), axis=1)

    def all_own_dues(self, weights: np.ndarray) -> np.ndarray:
        return np.array([self.own_dues(r, line) for r, line in enumerate(weights)])

    def after_surveys(self, own_dues: np.ndarray) -> np.ndarray:
        """Return the dues with no turn of a row before the last turn of its survey."""
        dues = own_dues.copy()
        pieces = np.arange(dues.shape[1])
        for r, survey in self.survey.items():
            arrival = dues[survey, pieces, self.last_turn[survey]]
            np.maximum(dues[r], arrival[:, None], out=dues[r])
        return dues

    def race_seconds(self, dues: np.ndarray) -> np.ndarray:
        """Return the seconds of the race on each piece."""
        answer_dues = np.where(self.alone < math.inf, _at_turns(dues, self.last_turn), np.inf)
        is_dealt = dues <= answer_dues.min(axis=0)[:, None]
        return np.einsum("rpk,rpk->p", self.cost, is_dealt.astype(np.float32))

    def surprise_seconds(self, dues: np.ndarray) -> list[np.ndarray]:
        """For each surprise, return the race's seconds in each case that `applies` marks."""
        # Put the turns of all races on one axis, each race far behind the last, so that one sort serves all.
        moments = np.log(dues[self._dealt], dtype=float) + _PIECES_APART * self._dealt[1]
        order = moments.argsort(kind="stable")
        moments = moments[order]
        spent = np.append(0, self.cost_in_vain[self._dealt][order].cumsum(dtype=float))
        offsets = _PIECES_APART * self.applies.nonzero()[1]
        before_race = spent[moments.searchsorted(offsets - _PIECES_APART / 2)]

        seconds = []
        for turns in self._surprise_turns:
            surprise = np.log(_at_turns(dues, turns)[self.applies], dtype=float) + offsets
            seconds.append(spent[moments.searchsorted(surprise, "right")] - before_race)
        return seconds

    def seconds(self, weights: np.ndarray) -> np.ndarray:
        """Return the seconds of the race on each piece, under a table of weights."""
        return self.race_seconds(self.after_surveys(self.all_own_dues(weights)))


def _at_turns(dues: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Pick one turn's due for each row and piece."""
    return np.take_along_axis(dues, turns[..., None], 2)[..., 0]


def _loss(replay: Replay, own_dues: np.ndarray, worth: np.ndarray) -> float:
    """Return the loss without the penalty. `worth` is the weight of each piece."""
    dues = replay.after_surveys(own_dues)
    seconds = replay.race_seconds(dues)
    late_after = np.maximum(LATE_SECONDS, LATE_FACTOR * replay.best)
    lateness = np.maximum(0, np.log2(seconds / late_after))
    total = (np.log2(seconds + OVERHEAD) + lateness) @ worth

    worth_of_cases = worth[replay.applies.nonzero()[1]]
    for weight, surprise_seconds in zip(SURPRISES.values(), replay.surprise_seconds(dues), strict=True):
        total += weight * np.log2(surprise_seconds) @ worth_of_cases
    return total / worth.sum()


def fit(replay: Replay, seen: np.ndarray | None = None, start: np.ndarray | None = None) -> np.ndarray:
    """Return the weights that coordinate descent finds, on the pieces that `seen` marks or on all.

    The descent begins at `start`, or at zero, and the penalty is for the distance from there.
    """
    family_sizes = Counter(replay.families)
    worth = np.array([family_sizes[family] ** -0.5 for family in replay.families])  # no family may dominate
    worth *= 1 + replay.best / SLOW_SECONDS
    if seen is not None:
        worth *= seen
    if start is None:
        start = np.zeros((len(replay.titles), len(shares.EVIDENCE)))
    weights = start.astype(float)
    own_dues = replay.all_own_dues(weights)
    penalties = np.array([PENALTY / 10 if name == "base" else PENALTY for name in shares.EVIDENCE])

    def loss_after(r: int, column: int, change: float) -> float:
        weights[r, column] += change
        own_dues[r] = replay.own_dues(r, weights[r])
        return _loss(replay, own_dues, worth) + (np.square(weights - start) @ penalties).sum()

    least = loss_after(0, 0, 0)
    has_evidence = replay.evidence.any(axis=(1, 2))
    for step, (column, r) in itertools.product(STEPS, np.argwhere(has_evidence.T)):
        for change in step, -step:
            before = least
            while (loss := loss_after(r, column, change)) < least:
                least = loss
            weights[r, column] -= change
            own_dues[r] = replay.own_dues(r, weights[r])
            if least < before:
                break
    return weights


def left_out(replay: Replay) -> np.ndarray:
    """Return each piece's seconds under weights that were fitted without its family."""
    families = sorted(set(replay.families))
    fold = np.array([families.index(family) % FOLDS for family in replay.families])
    return np.choose(fold, [replay.seconds(fit(replay, fold != k)) for k in range(FOLDS)])


def shipped(replay: Replay) -> np.ndarray:
    """Return the weights that weights.csv has for the replay's rows."""
    shares.weights.cache_clear()
    zeros = [0] * len(shares.EVIDENCE)
    return np.array([shares.weights().get(title, zeros) for title in replay.titles])


def write(replay: Replay, weights: np.ndarray) -> None:
    """Write weights.csv. A row that is in no recording keeps its line."""
    table = shares.weights() | dict(zip(replay.titles, weights.tolist(), strict=True))
    lines = ["row".ljust(17) + "".join(f",{name:>8}" for name in shares.EVIDENCE)]
    for title, line in sorted(table.items()):
        lines.append(title.ljust(17) + "".join(f",{weight:>8g}" for weight in line))
    shares.TABLE.write_text("\n".join(lines) + "\n")


def summary(replay: Replay, seconds: np.ndarray) -> Iterator[str]:
    """Yield the lines of a table that compares the races' times with those of their best rows."""
    ratio = (seconds + OVERHEAD) / (replay.best + OVERHEAD)
    yield "| family | pieces | times the best row | best rows |\n|---|---|---|---|"
    for family in sorted(set(replay.families)):
        in_family = np.array(replay.families) == family
        winners = {replay.titles[r] for r in replay.alone[:, in_family].argmin(axis=0)}
        mean = geometric_mean(ratio[in_family])
        yield f"| {family} | {in_family.sum()} | {mean:.2f} | {', '.join(sorted(winners))} |"
    yield f"| all | {len(ratio)} | {geometric_mean(ratio):.2f} | |\n"

    late = np.flatnonzero(seconds > np.maximum(1, 4 * replay.best))
    listed = ", ".join(f"{replay.names[p]} ({seconds[p]:.1f} s, {ratio[p]:.1f} times)" for p in late)
    yield f"Over a second and over 4 times the best row: {listed or 'none'}."
