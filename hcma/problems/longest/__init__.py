"""How near a graph comes to a Hamiltonian cycle: its longest cycle or path, and its cover by fewest paths.

Begin with `library.py`, which has the public functions, and then `optimiser.py`, which verifies their
results. `by_parts.py` splits the graph into parts (`part.py`), takes first answers and bounds from
`structure.py` and `greedy_cover.py`, and lets five searches take turns on each part:

- `local_search/` and `guided.py` find answers;
- `toughness.py` finds bounds;
- `branching.py` (branch and cut, with `relaxation.py` and `cuts.py`) and `hamiltonian.py` find both.

`files.py` writes and reads the results as TSPLIB tours.
"""
