"""The reductions, which cut a graph into smaller pieces and keep its answer.

Begin with `reduction.py`. It applies two reductions in turn until neither applies: `propagate.py` follows the
forced edges, and `split.py` splits at the cuts of two vertices that `triconnected.py` finds. A `Piece`, in
`piece.py`, remembers where it came from, so that its cycle or its proof can be lifted back to the graph.
`pieces.py` gives the pieces to the engines, and `cycles.py` turns a set of edges into an order of vertices.

`tight.py` and `three_cuts.py` find the sets that a cycle enters only once, which `engines/shrink.py` uses.
"""
