"""Restates a piece as a much smaller 0-1 programme, and solves that.

A graph that encodes some other problem has many edges, but few free choices. Two steps find those choices:

1. `hubs.py` replaces the edges of each large complete bipartite subgraph, and of a clique, by one vertex that
   a cycle may pass many times. Vertices that could stand in for each other then no longer multiply the cases.
2. `probing.py` finds edges that every cycle uses together, or uses just one of. They share one variable.

`programme.py` writes the degree equations and the subtour cuts in those variables. `by_sat.py` solves them
with a SAT solver. `by_lp.py` solves them by branch and cut, which is far better where the question is one of
counting. Begin with `programme.py`.
"""
