"""Search with Optuna, race the best few again, and compare the winner with the start on fresh seeds."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from statistics import fmean, stdev

from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import Instance
from hcma.experiments.tuning.runs import Runs, score
from hcma.experiments.tuning.space import Lines, suggest
from hcma.lkh.parameters import Parameters
from hcma.runtime.errors import InputError
from hcma.strategies.table import using

_SEARCH_ENDS, _RACE_ENDS = 0.65, 0.8  # parts of the budget
_FINALISTS = 4
_CAP = 4  # a run may take so many times as long as the best set-up takes on that graph
_HOPELESS = 1.2  # over the root of the graphs so far: a mean score so far above the best's ends a trial
_FRESH = 10**6  # the comparison's seeds begin here


@dataclass(frozen=True)
class Verdict:
    runs: int
    solved_before: int
    solved_after: int
    speed_up: float  # a geometric mean, with a miss counted at the time limit
    better: bool  # by more than twice the standard error


@dataclass
class Tuner:
    runs: Runs
    graphs: list[Instance]
    budget: float
    note: Callable[[str], None]
    best: Lines = ()  # none is the start
    trials: int = 0
    _scores: dict[Lines, dict[str, list[float]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(list))
    )

    def tune(self) -> Verdict | None:
        """None if nothing that was tried beat the start."""
        self._measure_start()
        self._search()
        self._race()
        return self._compare() if self.best else None

    @property
    def speed_up(self) -> float:
        """Of the best over the start, with a miss at the limit. These runs chose it, so it flatters."""
        limit = math.log(self.runs.start.settings.time_limit)
        return math.exp(self._mean((), limit) - self._mean(self.best, limit)) if self.best else 1.0

    def _measure_start(self) -> None:
        rows = self._round((), self.graphs, 0)
        for row in rows:
            if not row.lkh_calls and row.status != "timeout":
                self.note(f"{row.name} is left out, since its run needed no LKH: {row.status}")
        self.graphs = [
            each
            for each, row in zip(self.graphs, rows, strict=True)
            if row.lkh_calls or row.status == "timeout"
        ]
        if not self.graphs:
            raise InputError("no graph needed LKH; try harder graphs, or --strategy guided")

    def _search(self) -> None:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        settings = self.runs.start.settings
        sampler = optuna.samplers.TPESampler(seed=settings.seed % 2**32, n_startup_trials=8)
        study, pinned = optuna.create_study(sampler=sampler), Parameters(settings.lkh_set or ())
        while self.runs.spent < _SEARCH_ENDS * self.budget:
            self.trials += 1
            trial = study.ask()
            # A trial that was stopped early still tells the sampler how bad it was.
            study.tell(trial, self._try(suggest(trial, pinned, settings.strategy in using("loop"))))

    def _try(self, lines: Lines) -> float:
        """The mean score, or an estimate of it if the trial is hopeless or the time for searching is over."""
        best, width, gaps = self._scores[self.best], self.runs.width, []
        for first in range(0, len(self.graphs), width):
            batch = self.graphs[first : first + width]
            for row in self._round(lines, batch, self.trials, capped=True):
                gaps.append(score(row) - fmean(best[row.graph_hash]))
            if fmean(gaps) > _HOPELESS / math.sqrt(len(gaps)) or self.runs.spent > _RACE_ENDS * self.budget:
                break
        estimate = self._mean(self.best) + fmean(gaps)
        if len(gaps) == len(self.graphs) and estimate < self._mean(self.best):
            self.best = lines
        return estimate

    def _race(self) -> None:
        """The best of many noisy trials was partly lucky."""
        complete = [
            lines for lines, scores in self._scores.items() if lines and len(scores) == len(self.graphs)
        ]
        finalists, seed = sorted(complete, key=self._mean)[:_FINALISTS], self.trials
        while self.best and len(finalists) > 1 and self.runs.spent < _RACE_ENDS * self.budget:
            seed += 1
            for lines in finalists:
                self._round(lines, self.graphs, seed, capped=True)
            finalists = sorted(finalists, key=self._mean)[: max(2, len(finalists) - 1)]
            self.best = finalists[0]

    def _compare(self) -> Verdict:
        limit = self.runs.start.settings.time_limit
        graphs, before, after = [(each, limit) for each in self.graphs], [], []
        for rounds in count(1):
            began = self.runs.spent
            before += self.runs.of((), graphs, _FRESH + rounds)
            after += self.runs.of(self.best, graphs, _FRESH + rounds)
            if len(before) > 1 and 2 * self.runs.spent - began > self.budget:
                break
        logs = [
            math.log(min(old.solved_in, limit) / min(new.solved_in, limit))
            for old, new in zip(before, after, strict=True)
        ]
        solved = [sum(not row.failure for row in rows) for rows in (before, after)]
        better = fmean(logs) > 2 * stdev(logs) / math.sqrt(len(logs))
        return Verdict(len(logs), solved[0], solved[1], math.exp(fmean(logs)), better)

    def _round(self, lines: Lines, graphs: Sequence[Instance], seed: int, capped: bool = False) -> list[Row]:
        limit, best = self.runs.start.settings.time_limit, self._scores[self.best]
        limits = [
            min(limit, round(0.2 + _CAP * math.exp(fmean(best[each.hash])), 2)) if capped else limit
            for each in graphs
        ]
        rows = self.runs.of(lines, list(zip(graphs, limits, strict=True)), seed)
        for row in rows:
            self._scores[lines][row.graph_hash].append(score(row))
        return rows

    def _mean(self, lines: Lines, most: float = math.inf) -> float:
        return fmean(min(fmean(self._scores[lines][each.hash]), most) for each in self.graphs)
