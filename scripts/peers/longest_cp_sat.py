"""A longest cycle, a longest path or a cover by paths, from CP-SAT's circuit constraints with one worker.

Standard input has a JSON object with `kind` ("cycle", "path" or "cover"), `n`, `edges`, `directed` and `cap`,
the limit in CPU seconds. Standard output gets one with the chosen `edges`, whether they are proved `optimal`,
and the CPU `seconds`. The only argument is CP-SAT's `linearization_level`, whose default is 1.
"""

import json
import sys
import threading
import time

from ortools.sat.python import cp_model

DEPOT = 0  # It closes paths into circuits. Vertex v of the graph is node v + 1 of the model.


def build_model(kind, n, edges, directed):
    """Return the model, and the graph's arcs as triples of a tail, a head and a variable."""
    model = cp_model.CpModel()

    def with_variables(pairs):
        return [(tail, head, model.new_bool_var("")) for tail, head in pairs]

    pairs = edges if directed else edges + [[v, u] for u, v in edges]
    arcs = with_variables((u + 1, v + 1) for u, v in pairs)

    nodes = range(1, n + 1)
    starts = []
    ends = []
    if kind != "cycle":
        starts = with_variables((DEPOT, node) for node in nodes)
        ends = with_variables((node, DEPOT) for node in nodes)

    if kind == "cover":
        model.add_multiple_circuit(arcs + starts + ends)
        model.minimize(sum(used for _, _, used in starts))
    else:
        loops = with_variables((node, node) for node in nodes)  # A circuit skips a node whose loop is used.
        model.add_circuit(arcs + starts + ends + loops)
        model.minimize(sum(used for _, _, used in loops))
    return model, arcs


def main():
    question = json.load(sys.stdin)
    began = time.process_time()
    model, arcs = build_model(question["kind"], question["n"], question["edges"], question["directed"])

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = int(sys.argv[1])

    def stop_at_cap():  # CP-SAT's own limit is on the wall clock.
        while time.process_time() < began + question["cap"]:
            time.sleep(0.05)
        solver.stop_search()

    threading.Thread(target=stop_at_cap, daemon=True).start()
    status = solver.solve(model)

    has_answer = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    is_one_path = has_answer and question["kind"] == "cover" and solver.objective_value == 1
    answer = {
        "edges": [[u - 1, v - 1] for u, v, used in arcs if has_answer and solver.boolean_value(used)],
        "optimal": status == cp_model.OPTIMAL or is_one_path,
        "seconds": time.process_time() - began,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
