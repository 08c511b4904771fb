"""A local search for long cycles and for covers, by chains of edge exchanges as in Pósa's rotations.

Begin with `slots.py`, which explains how an answer is stored and what a chain is. `cycle_moves.py` and
`cover_moves.py` build moves from chains, and `runs.py` decides how often a move may make things worse.
"""
