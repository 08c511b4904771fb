"""A longest cycle or path from Sage. It reads and prints the same objects as longest_cp_sat.py.

Sage has no time limit and gives no answer before its last, so the signal SIGPROF ends the process at the cap.
"""

import json
import signal
import sys
import time

import sage.numerical.mip  # noqa: F401 (loading it must not count as search time)
from sage.all__sagemath_graphs import DiGraph, Graph


def main():
    question = json.load(sys.stdin)
    began = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, question["cap"])

    graph_class = DiGraph if question["directed"] else Graph
    edges = [tuple(edge) for edge in question["edges"]]
    graph = graph_class([range(question["n"]), edges], format="vertices_and_edges")
    chosen = graph.longest_path() if question["kind"] == "path" else graph.longest_cycle()

    answer = {
        "edges": [[int(u), int(v)] for u, v in chosen.edges(labels=False)],
        "optimal": True,
        "seconds": time.process_time() - began,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
