"""Restating a user's question in the one form that the engines answer.

An engine looks for a cycle in an undirected graph, through that graph's forced edges. Paths, digraphs, and
required or forbidden edges are all reduced to this. Begin with `question.py`. `constraints.py` applies
required and forbidden edges, `two_way.py` spares the reduction for a digraph whose arcs go both ways, and
`tours.py` carries tours that are not yet cycles between the two graphs.
"""
