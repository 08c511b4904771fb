"""The procedure of `hcma tune`, which has three phases after it has measured the start.

1. Search. Optuna's tree-structured Parzen estimator suggests keywords. Each such trial runs the graphs in an
   order of its own, and is dropped once it is far behind the best, as in racing (Birattari et al., 2002).
2. Race. The best of many noisy trials was partly lucky, so the best few run again.
3. Compare. The winner meets the start on seeds that neither has seen. Only these runs decide the verdict.

The first two phases minimise a score, which is about the logarithm of a run's seconds.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from statistics import fmean

from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import Instance
from hcma.experiments.report.compare import PENALTY
from hcma.experiments.tuning.runs import Runs, Task
from hcma.experiments.tuning.space import Lines, suggest
from hcma.experiments.tuning.verdict import Verdict, verdict_on
from hcma.lkh.parameters import Parameters
from hcma.runtime.errors import EngineError, InputError
from hcma.runtime.messages import note
from hcma.strategies.table import using

START: Lines = ()  # the start is the set-up with no keyword changed

# The search and the race end at these shares of the budget. The comparison has the rest.
SEARCH_ENDS = 0.55
RACE_ENDS = 0.7

RANDOM_TRIALS = 8  # Optuna draws so many at random before it learns from their scores
FINALISTS = 4

# A trial is dropped after k runs if its mean score exceeds the best one's by this margin over sqrt(k).
PRUNING_MARGIN = 1.2
FEWEST_RUNS = 2  # no trial is judged, and no comparison made, on fewer

# In the first two phases, a run gets this multiple of the best set-up's time on its graph, and these seconds.
CAP_FACTOR = 4
CAP_EXTRA_SECONDS = 0.2

NOISE_SECONDS = 0.02  # added to each time in a score, so that differences below it count for little
CONFLICT_WEIGHT = 0.3  # of the logarithm of the conflicts left, in the score of an unsolved run
FIRST_FRESH_ROUND = 10**6  # the earlier phases never get this far


def score(row: Row) -> float:
    """The logarithm of the penalised time. An unsolved run scores worse the farther it was from a cycle."""
    if not row.failure:
        return math.log(row.time + NOISE_SECONDS)
    conflicts = row.conflicting_edges or row.vertices
    return math.log(PENALTY * row.time_limit + NOISE_SECONDS) + CONFLICT_WEIGHT * math.log(conflicts)


class Tuner:
    """Spends `budget` seconds on runs. `best` holds the best keywords so far, to be laid over the start."""

    def __init__(self, runs: Runs, graphs: Sequence[Instance], budget: float) -> None:
        self.runs = runs
        self.budget = budget
        self.best = START
        self.trials = 0
        self._graphs = list(graphs)
        self._time_limit = runs.start.settings.time_limit
        self._on_progress: Callable[[], None] = lambda: None

        # For each set of keywords, and each graph's hash, the scores of its runs.
        self._scores: dict[Lines, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))

    def tune(self, on_progress: Callable[[], None]) -> Verdict:
        """Run the three phases. `on_progress` is called after each batch of runs."""
        self._on_progress = on_progress
        self._measure_start()
        self._search()
        self._race()

        if self.best == START:
            text = "no better than the start, whose keywords it keeps"
            if self.trials <= RANDOM_TRIALS:
                text += "; the budget was too small to tell whether other keywords are better"
            return Verdict(text)

        verdict = self._compare()
        if verdict.is_worse:
            self.best = START
        return verdict

    @property
    def apparent_speed_up(self) -> float:
        """Of the best over the start. These are the runs that chose it, so the figure flatters."""
        if self.best == START:
            return 1.0
        at_limit = math.log(self._time_limit)
        return math.exp(self._mean_score(START, at_limit) - self._mean_score(self.best, at_limit))

    def _measure_start(self) -> None:
        """Run the start once on each graph, and keep the graphs on which LKH's keywords can matter."""
        tasks = [Task(graph, 0, self._time_limit) for graph in self._graphs]
        self._graphs = []
        for task, row in zip(tasks, self._run(START, tasks), strict=True):
            if row.status == "out-of-memory":
                raise EngineError(f"the run on {row.name} failed: {row.reason}; try a higher --memory-limit")
            if row.lkh_calls or row.status == "timeout":
                self._graphs.append(task.instance)
            else:
                note(f"{row.name} is left out, since its run needed no LKH: {row.status}")

        if not self._graphs:
            raise InputError("no graph needed LKH; try harder graphs, or --strategy guided")

    def _search(self) -> None:
        """Try the keywords that Optuna suggests, until the search's share of the budget is spent."""
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        settings = self.runs.start.settings
        sampler = optuna.samplers.TPESampler(seed=settings.seed % 2**32, n_startup_trials=RANDOM_TRIALS)
        study = optuna.create_study(sampler=sampler)
        pinned = Parameters(settings.lkh_set or ())

        while not self._has_spent(SEARCH_ENDS):
            trial = study.ask()
            lines = suggest(trial, pinned, short_calls=settings.strategy in using("loop"))
            if not lines:
                raise InputError("--lkh-set pins every keyword that tune could vary")

            self.trials += 1
            study.tell(trial, self._try(lines))

    def _try(self, lines: Lines) -> float:
        """Return the mean score. For a trial that is dropped, estimate it from the graphs that it ran."""
        best_scores = self._scores[self.best]
        tasks = self._capped(self._round(self.trials))

        gaps = []  # for each run, its score less the best set-up's mean score on that graph
        for batch in self._batches(tasks):
            gaps += [score(row) - fmean(best_scores[row.graph_hash]) for row in self._run(lines, batch)]
            is_hopeless = fmean(gaps) > PRUNING_MARGIN / math.sqrt(len(gaps))
            if len(gaps) >= FEWEST_RUNS and (is_hopeless or self._has_spent(RACE_ENDS)):
                break

        estimate = self._mean_score(self.best) + fmean(gaps)
        if len(gaps) == len(tasks) and fmean(gaps) < 0:
            self.best = lines
        return estimate

    def _race(self) -> None:
        """Run the best trials again on all graphs, and drop the worst after each round until two are left."""
        complete = [
            lines
            for lines, scores in self._scores.items()
            if lines != START and len(scores) == len(self._graphs)
        ]
        finalists = sorted(complete, key=self._mean_score)[:FINALISTS]
        if self.best == START or len(finalists) < 2:
            return

        for round_number in count(self.trials + 1):
            tasks = self._capped(self._round(round_number))
            for lines in finalists:
                if self._has_spent(RACE_ENDS):
                    self.best = min(finalists, key=self._mean_score)
                    return
                self._run(lines, tasks)

            finalists.sort(key=self._mean_score)
            if len(finalists) > 2:
                finalists.pop()
            self.best = finalists[0]

    def _compare(self) -> Verdict:
        """Run the start and the best in pairs, until the next batch would probably pass the budget."""
        of_start: list[Row] = []
        of_best: list[Row] = []
        spent_before = self.runs.spent
        batches = (
            batch for number in count(FIRST_FRESH_ROUND) for batch in self._batches(self._round(number))
        )

        for batches_done, batch in enumerate(batches, 1):
            of_start += self.runs.make(START, batch)
            of_best += self.runs.make(self.best, batch)
            self._on_progress()

            seconds_per_batch = (self.runs.spent - spent_before) / batches_done
            if len(of_best) >= FEWEST_RUNS and self.runs.spent + seconds_per_batch > self.budget:
                break
        return verdict_on(of_best, of_start)

    def _round(self, number: int) -> list[Task]:
        """A task for each graph, in an order and with a seed of this round's own. A lone graph gets more."""
        repeats = math.ceil(FEWEST_RUNS / len(self._graphs))
        seeds = range(number * repeats, (number + 1) * repeats)
        tasks = [Task(graph, seed, self._time_limit) for seed in seeds for graph in self._graphs]
        random.Random(self.runs.start.settings.seed + number).shuffle(tasks)
        return tasks

    def _capped(self, tasks: Sequence[Task]) -> list[Task]:
        """Shorten the time limits, so that little is spent on a set-up that is far slower than the best."""
        capped = []
        for task in tasks:
            best_seconds = math.exp(fmean(self._scores[self.best][task.instance.hash]))
            cap = round(CAP_FACTOR * best_seconds + CAP_EXTRA_SECONDS, 2)
            capped.append(task._replace(time_limit=min(task.time_limit, cap)))
        return capped

    def _batches(self, tasks: Sequence[Task]) -> Iterator[Sequence[Task]]:
        size = self.runs.at_once
        for first in range(0, len(tasks), size):
            yield tasks[first : first + size]

    def _run(self, lines: Lines, tasks: Sequence[Task]) -> list[Row]:
        rows = self.runs.make(lines, tasks)
        for row in rows:
            self._scores[lines][row.graph_hash].append(score(row))
        self._on_progress()
        return rows

    def _mean_score(self, lines: Lines, most: float = math.inf) -> float:
        """The mean over the graphs of each graph's mean score, which counts as `most` if it is higher."""
        scores = self._scores[lines]
        return fmean(min(fmean(scores[graph.hash]), most) for graph in self._graphs)

    def _has_spent(self, share: float) -> bool:
        return self.runs.spent >= share * self.budget
