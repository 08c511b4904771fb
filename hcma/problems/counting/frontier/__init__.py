"""Counts the cycles of a narrow piece by dynamic programming over a frontier.

The DP takes the edges in some order. The *frontier* is the vertices that have both edges that were taken and
edges that are still to come. For the rest of the count, all that matters of a partial cycle is how it meets
the frontier, so the DP keeps one number for each such *state*. This is the method of Knuth's SIMPATH (The Art
of Computer Programming, section 7.1.4), extended from an order of the edges to a tree of joins.

Begin with `states.py`, which defines states and tables, and `join.py`, the one operation on tables. `dp.py`
runs a plan of joins, whose rules `steps.py` works out. `planning.py` chooses the plan, from a tree
decomposition or from an order of the vertices that `order.py` finds.
"""
