"""Families of test graphs.

Begin with `families.py`. It holds the table of families, from which both `hcma.generate` and the command
`hcma generate` are made. The constructions are in `classic.py`, `planar.py`, `geometric.py`, `cayley.py` and
`obstructed.py`, and `building.py` holds what they share.
"""
