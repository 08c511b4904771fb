"""The procedures and operators of the paper, from its section 4.

Begin with `procedures.py`, which has the lines of Algorithm 1 that act on the whole population. They apply
the operators in `nearest_neighbour.py`, `sax.py`, `mutation.py` and `rai.py`. The paper's steering is in
`sparsification.py`, and `whole_graph.py` is what remains of it when nothing is sparsified.
"""
