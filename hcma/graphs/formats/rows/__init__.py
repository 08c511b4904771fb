"""The readers of files that are nothing but rows of vertices.

The row `1 2 3` could be an edge with a weight, a vertex with two neighbours, or three neighbours of a vertex
that is not named. Nothing in the file says which, so these readers must guess, and must notice when they
cannot. A file takes three steps.

1. `table.py` splits the lines into fields, at the delimiter that `delimiters.py` finds.
2. `choice.py` asks each format how well it fits the rows, and picks one or refuses. Begin reading there.
3. That format's reader takes over: `edgelist/`, `adjlist.py`, `adjacency.py`, `metis.py`, `neighbours.py`
   or `pairs.py`. `preamble.py` adds what the lines above the rows declare, such as the number of vertices.
"""
