"""Facts about a graph that take linear time to find, and on which the obstacles and the reductions build.

`palm.py` makes a depth-first tree, which shows the cut vertices and whether the graph is bipartite.
`directed.py` uses it to tell whether a piece is a directed graph in undirected form.
"""
