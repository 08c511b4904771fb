"""Branch and cut on a linear programme, as for the travelling salesman problem.

Begin with `engine.py`, the search of the `lp` engine. `relaxation.py` is the linear programme that it
solves, and `cuts.py` finds the inequalities that it adds. `farkas.py` confirms in integers that a case has
no solution, and `proof.py` writes the cases as a certificate.

The branch and cut of `longest` and `cover` shares three files with it: `highs.py`, the wrapper of the HiGHS
solver; `subtours.py`, which finds violated subtour cuts; and the blossoms of `cuts.py`.
"""
