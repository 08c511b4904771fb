"""Time and peak memory of `auto` on large graphs with shuffled labels, and on graphs a tenth their size."""

import argparse
import math
import statistics
import sys
from contextlib import closing
from functools import partial

from hcma import HcmaError
from hcma.core.graph import Graph
from hcma.experiments.bench.campaign import Campaign
from hcma.experiments.bench.hashing import graph_hash
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.runner import LocalRunner
from hcma.experiments.bench.selection import Instance
from hcma.experiments.bench.setup import Setup
from hcma.graphs.generate.classic import cubic, knight
from hcma.graphs.generate.planar import mesh_dual

PAIRS = {
    "cubic": (partial(cubic, 10_000, 0), partial(cubic, 100_000, 0)),
    "knight": (partial(knight, 100, 100), partial(knight, 316, 316)),
    "mesh-dual": (partial(mesh_dual, 50_002, 0), partial(mesh_dual, 500_002, 0)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", action="append", choices=PAIRS, help="repeatable; by default, all")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each graph, each shuffled anew")
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    print(f"{'graph':<18}{'vertices':>9}{'solved':>8}{'median s':>10}{'max s':>8}{'peak MB':>9}  solved by")
    with closing(LocalRunner(1)) as runner:
        for family in arguments.family or PAIRS:
            small, large = (
                show(runs(make(), arguments.seeds, arguments.time_limit, runner)) for make in PAIRS[family]
            )
            if max(small[0], large[0]) < math.inf:
                print(
                    f"  ratio: {large[0] / small[0]:.1f} in median time, {large[1] / small[1]:.1f} in memory"
                )


def runs(graph: Graph, seeds: int, time_limit: float, runner: LocalRunner) -> list[Row]:
    campaign = Campaign(
        instances=[Instance(graph, graph_hash(graph))],
        setups=[Setup.of({"time_limit": time_limit})],
        seeds=range(seeds),
        shuffled=True,
    )
    return [runner.submit(job).result() for job in campaign.jobs(runner)]


def show(rows: list[Row]) -> tuple[float, float]:
    """Print one graph's line, and give its median time and peak memory."""
    times = [row.solved_in if row.status == "hamiltonian" else math.inf for row in rows]
    median, peak = statistics.median(times), max(row.peak_memory_mb for row in rows)
    solved = f"{sum(time < math.inf for time in times)}/{len(rows)}"
    how = ", ".join(sorted({word for row in rows for word in row.solved_by or [f"({row.reason})"]}))
    name, n = rows[0].name, rows[0].vertices
    print(f"{name:<18}{n:>9,}{solved:>8}{median:>10.3f}{max(times):>8.3f}{peak:>9.0f}  {how}", flush=True)
    return median, peak


if __name__ == "__main__":
    try:
        main()
    except HcmaError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
