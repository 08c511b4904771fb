"""`hcma.LKH`: travelling salesman problems of the user's own, solved by LKH.

Begin with `solver.py`, which has the public class. The user's data becomes a `Costs` (`costs.py`) by way of
`matrices.py`, `coordinates.py` or `tsplib.py`. `route.py` turns fixed steps and the ends of a path into a
question about closed tours. `search.py` makes the calls to LKH, with keywords from `effort.py`. `encoding.py`
and `nodes.py` decide what the problem file holds, and `workspace.py` lets several calls share it.
"""
