"""The memetic algorithm of Ali and Moscato, and our variants of it.

Begin with `algorithm.py`, which is the generation loop of the paper's Algorithm 1. `variants.py` fills that
loop with procedures and operators, once for each strategy, and `engine.py` runs it on a graph. Every operator
works through the one `Search` in `search.py`. It holds the `population.py`, the agents' `costs.py` and the
`lkh_caller.py`, and asks a `steering.py` for the costs that LKH sees. `user_operators.py` guards the search
against faults in a user's operators.

The folder `paper/` has the paper's procedures, and `extensions/` has ours.
"""
