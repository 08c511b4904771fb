"""A cover by paths from LKH alone: a tour through an added hub, with as few non-edges as LKH can find.

It reads and prints the same objects as longest_cp_sat.py. LKH stops early at a cover by `fewest_paths` paths,
which the input also gives. LKH has no bounds, so only a cover by one path counts as proved.
"""

import json
import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import hcma
from hcma.core.graph import find_edges
from hcma.core.greedy_tour import steps_of
from hcma.core.questions.question import Question
from hcma.lkh.locate import require

PRESET = Path(hcma.__file__).parent / "lkh" / "presets" / "patching.par"


def problem_text(graph):
    """Write an undirected graph as a TSPLIB problem."""

    def section(title, edges):
        return [title, *(f"{u + 1} {v + 1}" for u, v in edges.tolist()), "-1"]

    lines = ["TYPE : HCP", f"DIMENSION : {graph.n}", "EDGE_DATA_FORMAT : EDGE_LIST"]
    lines += section("EDGE_DATA_SECTION", graph.edges)
    if graph.forced.any():
        lines += section("FIXED_EDGES_SECTION", graph.edges[graph.forced])
    return "\n".join(lines) + "\n"


def best_tour(graph, cap, fewest_non_edges):
    """Run LKH once, and return its best tour, which is empty if it has written none."""
    lkh = require(None)
    if lkh.kind != "executable":
        sys.exit("this needs LKH as a program; `make lkh` builds it")

    parameters = {
        "PROBLEM_FILE": "problem",
        "OUTPUT_TOUR_FILE": "tour",
        "RUNS": 1,
        "MAX_TRIALS": 10**9,
        "TIME_LIMIT": cap,
        "OPTIMUM": fewest_non_edges,
    }
    own_lines = "".join(f"{keyword} = {value}\n" for keyword, value in parameters.items())

    # LKH may not look at its clock for a long time, so the system stops it soon after the cap.
    hard_cap = math.ceil(cap) + 2
    set_limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (hard_cap, hard_cap))

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "problem").write_text(problem_text(graph))
        Path(folder, "parameters").write_text(PRESET.read_text() + own_lines)
        Path(folder, "tour").touch()

        command = [lkh.path, "parameters"]
        ended = subprocess.run(command, cwd=folder, capture_output=True, preexec_fn=set_limit)
        if ended.returncode != -signal.SIGKILL:
            ended.check_returncode()
        _, _, section = Path(folder, "tour").read_text().partition("TOUR_SECTION")

    return np.array(section.split()[: graph.n], int) - 1


def main():
    question = json.load(sys.stdin)
    graph = hcma.Graph.from_edges(question["n"], question["edges"], directed=question["directed"])
    restated = Question(graph, path=True).undirected_cycle()

    began = sum(os.times()[:4])
    steps = steps_of(best_tour(restated, question["cap"], question["fewest_paths"] - 1))
    steps = steps[find_edges(restated, steps[:, 0], steps[:, 1]) >= 0]

    if graph.directed:  # An arc runs from an exit, which is odd, to an entry.
        steps = np.where(steps[:, :1] % 2, steps, steps[:, ::-1]) // 2
    avoids_hub = steps.max(axis=1) < graph.n
    edges = steps[avoids_hub & (steps[:, 0] != steps[:, 1])].tolist()

    seconds = sum(os.times()[:4]) - began
    print(json.dumps({"edges": edges, "optimal": len(edges) == graph.n - 1, "seconds": seconds}))


if __name__ == "__main__":
    main()
