"""Searches for graphs that are built from many small *gadgets*, as graphs that encode other problems are.

A gadget is a cluster of vertices that a cycle can cross in only a few ways, its *patterns*. Choosing a
pattern for each gadget is a much smaller problem than choosing edges. Begin with `engine.py`, which has the
engines.

- Finding gadgets: `clusters.py` directs the search. `beam.py` grows one cluster, `covers.py` lists its
  patterns, and `copies.py` finds other clusters of the same shape.
- `network.py` restates the graph in terms of its gadgets. The remaining modules work on that network.
- `lookahead.py` is an exhaustive search, with the inferences of `propagation.py`.
- `annealing.py` is a local search, on the tables of `junctions.py`.
- `symmetry.py` finds automorphisms, which make both searches smaller.
"""
