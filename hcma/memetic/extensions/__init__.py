"""Procedures and operators that the paper does not have.

The strategy `guided` adds a steering, `guided.py`, and lets each agent call LKH many times, in `walks.py`.

The strategy `memetic` adds two local searches, `annealing.py` and `breakout.py`, which work on the data
structure in `covers/`. `shared_search.py` divides the time between them and LKH, and `initialization.py`
uses them to make the first agents. `merging.py` looks for a cycle among the edges of all the agents' tours.

Both strategies use the crossover in `partition.py`, and choose among operators by `operator_selection.py`.
"""
