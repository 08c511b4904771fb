"""`hcma tune`: a search for the LKH keywords that solve some graphs fastest.

Begin with `tuner.py`, which has the procedure. `space.py` says which keywords are varied, `runs.py` makes and
stores the runs as any campaign does, and `verdict.py` says what the last comparison has shown.
"""
