"""All the Hamiltonian cycles of a graph: their number, each one in turn, and uniform draws among them.

Begin with `library.py`, which has the public functions, and then `answers.py`. With `directions.py`, that
restates a question about paths or digraphs as one about the cycles of an undirected graph, and verifies
what comes back. The other files see only such a graph.

- Counting starts in `total.py`. It uses `small.py` for small graphs, and `tables.py` to split a graph into
  pieces and to choose between two dynamic programmes, `subsets.py` and `frontier/`. `census.py` counts whole
  blocks of graph6 lines.
- Listing starts in `listing.py`, which drives the depth-first search of `enumeration.py`. `sweeps.py` gives
  that search, and the frontier, an order of the vertices.
- Sampling starts in `drawing.py`, which turns random numbers into cycles (`ranks.py`). Dense graphs use
  `rejection.py` instead.
"""
