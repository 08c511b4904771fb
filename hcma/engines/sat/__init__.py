"""The `sat` engine: a SAT solver picks a 2-factor, and cuts rule out its subtours until one cycle is left.

Begin with `refinement.py`, which has that loop. `encoding.py` writes the clauses for a 2-factor, and
`cadical.py` runs the solver. For a certificate, `trimming.py` cuts the solver's proof down to what is needed.
"""
