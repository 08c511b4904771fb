"""Obstacles: textbook reasons why a graph has no Hamiltonian cycle.

Each search here returns a reason for a person to read, and a step of a certificate; see `witness.py`. The
theorems behind the steps are stated and proved in `hcma/check/steps/`.

Begin with `linear.py`, which tries the three obstacles that take linear time: `degree.py`, `connectivity.py`
and `sides.py`. The others run as engines: `cut_set.py`, `two_factor.py` (with `matching.py`), `grinberg.py`
(with `planar.py`), `colouring.py` and `parity.py`. `parts.py` finds connected components, and
`memory_check.py` says whether there is memory for a search.
"""
