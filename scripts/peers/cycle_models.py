"""The Hamiltonian cycle problem as a model for clingo, and as one for OR-Tools' CP-SAT.

Each function runs its solver on one thread until it has an answer. It returns the successor of each vertex on
a cycle, or None if there is no cycle. cycles.py limits and times them.
"""

import hcma
from hcma.core.graph import degrees

Successors = dict[int, int]

# One arc enters and one leaves each vertex, and every vertex is reached from the start.
DIRECTED = """
{ in(X,Y) } :- arc(X,Y).
:- node(X), not 1 { in(X,Y) : arc(X,Y) } 1.
:- node(Y), not 1 { in(X,Y) : arc(X,Y) } 1.
reached(S) :- start(S).
reached(Y) :- reached(X), in(X,Y).
:- node(X), not reached(X).
#show in/2.
"""

# An edge is used in at most one direction, and the cycle leaves the start by the lesser of its neighbours.
UNDIRECTED = f"""
arc(X,Y) :- edge(X,Y).
arc(Y,X) :- edge(X,Y).
{DIRECTED}
:- edge(X,Y), in(X,Y), in(Y,X).
:- start(S), in(S,X), in(Y,S), X > Y.
"""


def by_clingo(graph: hcma.Graph) -> Successors | None:
    """Solve an answer set program that asks for every vertex to be reached."""
    import clingo

    predicate = "arc" if graph.directed else "edge"
    encoding = DIRECTED if graph.directed else UNDIRECTED
    facts = [f"node(0..{graph.n - 1}).", f"start({degrees(graph).argmin()})."]
    facts += [f"{predicate}({u},{v})." for u, v in graph.edges.tolist()]

    control = clingo.Control(["--models=1", "--warn=none", "--configuration=trendy"])
    control.add("base", [], " ".join(facts) + encoding)
    control.ground([("base", [])])

    with control.solve(yield_=True) as models:
        for model in models:
            arcs = [symbol.arguments for symbol in model.symbols(shown=True)]
            return {tail.number: head.number for tail, head in arcs}
    return None


def by_cp_sat(graph: hcma.Graph, linearization_level: int = 1) -> Successors | None:
    """Solve one circuit constraint, over both directions of each edge."""
    from ortools.sat.python import cp_model

    # The circuit goes through the vertices that its arcs name, so it would leave out a vertex with none.
    if degrees(graph).min() == 0:
        return None

    pairs = graph.edges if graph.directed else graph.edges[:, [0, 1, 1, 0]].reshape(-1, 2)
    model = cp_model.CpModel()
    arcs = [(tail, head, model.new_bool_var("")) for tail, head in pairs.tolist()]
    model.add_circuit(arcs)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = linearization_level
    status = solver.solve(model)

    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise hcma.EngineError(f"CP-SAT ended with the status {solver.status_name(status)}")
    return {tail: head for tail, head, is_used in arcs if solver.boolean_value(is_used)}
