"""Covers: sets of disjoint paths and cycles that together contain every vertex of the graph.

The annealing, the breakout walk and the partition crossover work on covers and not on tours, because a cover
may hold short cycles for a while. A cover with a single cycle is a Hamiltonian cycle, and one with no paths
is a 2-factor.

Begin with `layout.py`, which explains the array that holds a cover. `edges.py` adds and removes edges, with
the help of `splay_trees.py`, and `tours.py` converts between tours and covers. The other three files serve
the annealing: `two_factor.py` makes a 2-factor, `alternating_cycles.py` finds a move, and `flips.py` makes
that move.
"""
