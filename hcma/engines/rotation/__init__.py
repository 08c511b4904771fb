"""The rotation heuristic, which solves most large graphs that have many Hamiltonian cycles.

Begin with `engine.py`, which has the steps. `cover.py` covers the graph with greedy paths and closes those
into cycles, and `merge.py` merges the cycles into one. Both use rotations, which `alternating.py` explains
along with the arrays that all these kernels share. The `sat` engine merges its cycles with the same kernels.
"""
