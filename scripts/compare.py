"""Two versions of hcma side by side, graph by graph, with shuffled labels.

    python scripts/compare.py 623449b . fhcp/graph{400..950}.hcp.gz --every 10

A version is a commit, or a folder that holds `hcma/`. Each runs in a process of its own, one at a time, and
loading or compiling is not timed. An undecided run counts as the time limit. The same command resumes, so
name a new --output after changing a folder. It exits with 1 if the two contradict each other.
"""

import argparse
import json
import os
import pickle
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import hcma

ROOT = Path(__file__).resolve().parent.parent
LOADING_SHARE = 0.03  # a run that spent more of its time on loading is made again
MODULE_SECONDS = 0.005


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(shape: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """In a worker. It uses only what every release has."""
    from numba.core.event import install_timer

    for _ in range(5):
        graph, loading, modules = hcma.Graph.from_edges(**shape), [], len(sys.modules)
        with install_timer("numba:compiler_lock", loading.append):
            cpu, wall = cpu_seconds(), time.perf_counter()
            result = hcma.solve(graph, **options)
            cpu, wall = cpu_seconds() - cpu, time.perf_counter() - wall
        if sum(loading) + MODULE_SECONDS * (len(sys.modules) - modules) <= LOADING_SHARE * wall:
            break
    spent = {key[6:]: ms for key, ms in getattr(result, "statistics", {}).items() if key.startswith("ms_in_")}
    return {"status": result.status, "cpu": cpu, "wall": wall, "engines": result.solved_by, "ms": spent}


def serve() -> None:
    with suppress(ImportError):  # earlier releases never put off compiling
        from hcma.runtime.compiling import insist

        insist()
    while sys.stdin.buffer.peek(1):
        print(json.dumps(timed(*pickle.load(sys.stdin.buffer))), flush=True)


class Version:
    def __init__(self, name: str, stack: ExitStack) -> None:
        folder = Path(name).resolve()
        if (folder / "hcma").is_dir():
            self.key = str(folder)
        else:
            self.key = git("rev-parse", "--verify", f"{name}^{{commit}}").decode().strip()
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            subprocess.run(["tar", "-x", "-C", folder], input=git("archive", self.key, "hcma"), check=True)
        command, env = [sys.executable, __file__, "--serve"], {**os.environ, "PYTHONPATH": str(folder)}
        self._worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env)
        stack.enter_context(self._worker)
        stack.callback(self._worker.terminate)

    def run(self, graph: hcma.Graph, options: dict[str, Any]) -> dict[str, Any]:
        forced = graph.edges[graph.forced]
        shape = {"n": graph.n, "edges": graph.edges, "forced": forced, "directed": graph.directed}
        pickle.dump((shape, options), self._worker.stdin)
        self._worker.stdin.flush()
        if not (line := self._worker.stdout.readline()):
            raise hcma.EngineError(f"{self.key} failed on {graph.name}")
        return json.loads(line)


def git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", "-C", ROOT, *arguments])


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("old")
    add("new")
    add("graphs", nargs="+", type=Path)
    add("--every", type=int, default=1, help="take every so many of the graphs")
    add("--seeds", type=int, nargs="+", default=[1], help="each seeds a shuffle and the search")
    add("--time-limit", type=float, default=60)
    add("--strategy", default="auto")
    add("--jobs", type=int, nargs=2, default=[1, 1], metavar=("OLD", "NEW"))
    add("--clock", choices=["cpu", "wall"], default="cpu")
    add("-o", "--output", type=Path, default=Path("results/compare.jsonl"))
    return parser.parse_args()


def main() -> int:
    from hcma.experiments.bench.shuffle import shuffled

    given = parse()
    given.output.parent.mkdir(parents=True, exist_ok=True)
    given.output.touch()
    done = {json.dumps(run["key"]): run for run in map(json.loads, given.output.read_text().splitlines())}
    times, statuses = [], []
    print("| graph | seed | old | new | new / old | old engines | new engines |\n" + "|---" * 7 + "|")
    with ExitStack() as stack, given.output.open("a") as log:
        versions = Version(given.old, stack), Version(given.new, stack)
        for seed, path in ((seed, path) for seed in given.seeds for path in given.graphs[:: given.every]):
            graph, runs = None, []
            for version, jobs in zip(versions, given.jobs, strict=True):
                options = dict(strategy=given.strategy, seed=seed, time_limit=given.time_limit, jobs=jobs)  # noqa: C408
                if not (run := done.get(json.dumps(key := [version.key, path.name, options]))):
                    graph = graph or shuffled(hcma.read(path), seed)
                    run = done[json.dumps(key)] = {"key": key, **version.run(graph, options)}
                    print(json.dumps(run), file=log, flush=True)
                runs.append(run)
            old, new = (given.time_limit if run["status"] == "unknown" else run[given.clock] for run in runs)
            times.append((old, new))
            statuses.append([run["status"] for run in runs])
            engines = " | ".join(" ".join(run["engines"]) or "undecided" for run in runs)
            print(
                f"| {path.name} | {seed} | {old:.3f} | {new:.3f} | {new / old:.2f} | {engines} |", flush=True
            )
    print(f"\nnew / old: {geometric_mean(new / old for old, new in times):.2f}, as a geometric mean.")
    for i, name in enumerate(["old", "new"]):
        decided, total = sum(pair[i] != "unknown" for pair in statuses), sum(pair[i] for pair in times)
        print(f"{name}: {decided} of {len(times)} decided, in {total:.1f} {given.clock} seconds.")
    if contradictions := sum(set(pair) == {"hamiltonian", "non-hamiltonian"} for pair in statuses):
        print(f"The two contradict each other in {contradictions} runs.")
    return int(bool(contradictions))


if __name__ == "__main__":
    try:
        sys.exit(serve() if sys.argv[1:] == ["--serve"] else main())
    except (hcma.HcmaError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
