"""Set-ups of the generation loop side by side, at equal CPU time, with labels shuffled by each seed.

By default, a strategy's population runs against one agent. Runs that RESULTS already holds are skipped.
The summary is of the graphs named, and compares each set-up with the first.
"""

import argparse
import json
import math
import resource
import statistics
import time
from contextlib import suppress
from pathlib import Path

import hcma
from hcma.check.cycles import check_order
from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.experiments.bench.shuffle import shuffled
from hcma.graphs.generate.classic import petersen
from hcma.runtime.children import Children
from hcma.runtime.deadline import Clock, Deadline, OutOfTime
from hcma.strategies.table import STRATEGIES

SETUPS = {
    "memetic": ["{}", '{"tree_levels": 1}', '{"partition": false, "sax": false}'],
    "guided": ["{}", '{"tree_levels": 1}', '{"exchange": false}'],
}


class CpuClock(Clock):
    """Counts this process and its children, so that a busy machine changes little. It needs Linux."""

    def seconds(self) -> float:
        ended, running = resource.getrusage(resource.RUSAGE_CHILDREN), 0
        for child in Path("/proc/thread-self/children").read_text().split():
            with suppress(OSError):
                running += int(Path(f"/proc/{child}/schedstat").read_text().split()[0])
        return time.process_time() + ended.ru_utime + ended.ru_stime + running / 1e9


def run(graph: Graph, strategy: str, setup: str, seed: int, limit: float) -> dict[str, object]:
    # Merging is off, since it would measure the DP.
    chosen = {"strategy": strategy, "merging": False, "max_generations": 10**9} | json.loads(setup)
    settings, question, clock, seconds = Settings.of(**chosen), Question(graph), CpuClock(), None
    engine, whole = STRATEGIES[settings.strategy].load(), question.undirected_cycle()
    with Children() as children, suppress(OutOfTime):
        began = clock.seconds()
        context = Context(settings, Deadline(began + limit, clock=clock), seed, children)
        if (answer := engine(whole, context)).cycle is not None:
            seconds = clock.seconds() - began
            check_order(graph, question.lift(answer.cycle), path=False)
    tally = context.tally
    counts = {"generations": tally.generations, "lkh_calls": tally.lkh_calls, **tally.statistics}
    return {"seconds": seconds, "stage": answer.stage if seconds else "", **counts}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, metavar="RESULTS")
    parser.add_argument("graphs", type=Path, nargs="+", metavar="GRAPH")
    parser.add_argument("--strategy", choices=SETUPS, default="memetic")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=201)
    parser.add_argument("--limit", type=float, default=10.0, help="CPU seconds for each run")
    parser.add_argument("--setup", action="append", help="options of hcma.solve, as a JSON object")
    options = parser.parse_args()
    lines = options.results.read_text().splitlines() if options.results.exists() else []
    rows = {tuple(row["run"]): row for row in map(json.loads, lines)}
    hcma.solve(petersen(11, 2), options.strategy, max_generations=2)  # loads the kernels
    times: dict[str, list[float]] = {setup: [] for setup in options.setup or SETUPS[options.strategy]}
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        for path in options.graphs:
            graph = shuffled(hcma.read(path), seed)
            for setup, taken in times.items():
                if (key := (path.name, options.strategy, setup, seed, options.limit)) not in rows:
                    rows[key] = {"run": key, **run(graph, options.strategy, setup, seed, options.limit)}
                    with options.results.open("a") as out:
                        print(json.dumps(rows[key]), file=out)
                taken.append(rows[key]["seconds"] or math.inf)
    summarise(times, options.limit)


def summarise(times: dict[str, list[float]], limit: float) -> None:
    """A miss counts as the limit. The ratio is a geometric mean, with its 95% interval."""
    print("| set-up | solved | median s | total s | time, over the first's |\n|---|---|---|---|---|")
    first = next(iter(times.values()))
    for setup, taken in times.items():
        solved, total = sum(map(math.isfinite, taken)), sum(min(each, limit) for each in taken)
        logs = [
            math.log(min(own, limit) / min(other, limit)) for own, other in zip(taken, first, strict=True)
        ]
        mean, error = statistics.fmean(logs), 2 * statistics.pstdev(logs) / math.sqrt(len(logs))
        ratio = f"{math.exp(mean):.2f} ({math.exp(mean - error):.2f} to {math.exp(mean + error):.2f})"
        print(
            f"| {setup} | {solved} of {len(taken)} | {statistics.median(taken):.2f} | {total:.1f} | {ratio} |"
        )


if __name__ == "__main__":
    main()
