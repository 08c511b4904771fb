"""The figures of docs/results/lkh.md. Each measurement is printed as a line of JSON.

    python scripts/measure_lkh.py peers PYTHON    hcma.LKH beside lkh, elkai and ortools, from PYTHON
    python scripts/measure_lkh.py large           100,000 cities
    python scripts/measure_lkh.py wheel GRAPH...  guided with the wheel and with our build

All times and limits are CPU seconds, with those of LKH included. It needs Linux, and `make lkh`.
"""

import json
import math
import os
import resource
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from timing import PEERS, print_row

import hcma
from hcma.lkh import locate
from hcma.runtime import clock

BUILDS = {"make lkh": locate.CHECKOUT_BINARY, "wheel": Path("absent")}
PACKAGES = ("pylkh", "pylkh tuned", "elkai", "OR-Tools")
SECONDS_FOR_CITIES = {100: 1, 1000: 2, 3000: 3, 10_000: 10}
SEEDS = (101, 102)
SIDE = 1_000_000


def cpu_seconds(pid: str | None = None) -> float:
    """Of a process, by default this one, and all its descendants, whether they have ended or not."""
    pid = pid or str(os.getpid())
    with suppress(OSError):
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        ticks = sum(map(int, fields[11:15]))  # its own time and that of its ended children
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return ticks / os.sysconf("SC_CLK_TCK") + sum(map(cpu_seconds, children))
    return 0


def random_points(n: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).integers(SIDE, size=(n, 2))


def report(package: str, points: np.ndarray, order: list[int] | None, **fields: object) -> None:
    """A tour's excess is its percentage above 0.7124 sqrt(n A), the limit of the optimum for large n."""
    n = len(points)
    excess = None
    if order is not None:
        assert sorted(order) == list(range(n))
        length = np.linalg.norm(points[order] - points[np.roll(order, 1)], axis=1).sum()
        excess = round(100 * (length / (0.7124 * math.sqrt(n) * SIDE) - 1), 3)
    print_row(package=package, cities=n, excess=excess, **fields)


def by_hcma(build: str, points: np.ndarray, limit: float | None) -> tuple[list[int], float]:
    locate.CHECKOUT_BINARY = BUILDS[build]
    began = cpu_seconds()
    with hcma.LKH.from_coordinates(points) as lkh:
        order = lkh.run(time_limit=limit and limit - (cpu_seconds() - began)).order
    return order, round(cpu_seconds() - began, 2)


def by_peer(
    python: str, package: str, points: np.ndarray, limit: float
) -> tuple[list[int] | None, float | None]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "points.json")
        file.write_text(json.dumps(points.tolist()))
        command = [python, PEERS / "tours.py", package, file, str(limit), BUILDS["make lkh"]]
        ended = subprocess.run(command, capture_output=True, text=True, env={"TMPDIR": folder})

    # pylkh reports the end of its program as a plain Exception.
    was_stopped = ended.returncode < 0 or "\nException: " in ended.stderr
    if was_stopped:
        return None, None
    if ended.returncode:
        sys.exit(ended.stderr)
    answer = json.loads(ended.stdout)
    return answer["order"], answer["seconds"]


def peers(python: str) -> None:
    for n, limit in SECONDS_FOR_CITIES.items():
        for seed in SEEDS:
            points = random_points(n, seed)
            for build in BUILDS:
                order, seconds = by_hcma(build, points, limit)
                report(f"hcma, {build}", points, order, seed=seed, limit=limit, seconds=seconds)
            for package in PACKAGES:
                answer, taken = by_peer(python, package, points, limit)
                report(package, points, answer, seed=seed, limit=limit, seconds=taken)


def large() -> None:
    """Memory is the highest so far of this process, plus that of any LKH."""
    points = random_points(100_000, SEEDS[0])
    for limit in (None, 10):
        for build in BUILDS:
            order, seconds = by_hcma(build, points, limit)
            peaks = [
                resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
            ]
            report(
                f"hcma, {build}", points, order, limit=limit, seconds=seconds, megabytes=sum(peaks) // 1024
            )


def wheel(*files: str) -> None:
    """Both builds make the same calls, so a search need not end for their times to be compared."""
    hcma.solve(hcma.generate("petersen", 33, 2), "guided")  # This loads the kernels.
    for file in files:
        graph = hcma.read(file)
        for build, path in BUILDS.items():
            locate.CHECKOUT_BINARY = path
            began = cpu_seconds()
            result = hcma.solve(graph, "guided", seed=SEEDS[0], max_generations=5)
            seconds = round(cpu_seconds() - began, 2)
            print_row(
                graph=graph.name, vertices=graph.n, build=build, calls=result.lkh_calls, seconds=seconds
            )


if __name__ == "__main__":
    commands = {"peers": peers, "large": large, "wheel": wheel}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    if sys.argv[1] != "wheel":
        clock.use_clock(cpu_seconds)
    commands[sys.argv[1]](*sys.argv[2:])
