"""The types that all other parts of hcma share.

Begin with `graph.py`, and then `protocol.py`, which says what an engine is given and what it returns.
`settings.py` declares the options of a search, with the help of `option.py` and `keywords.py`. `result.py` is
what the user gets back. `questions/` restates paths, digraphs and required edges as the one problem that the
engines solve. `best_tours.py` remembers the best tour of a search that ends without a cycle, and
`greedy_tour.py` joins a set of edges into a tour.
"""
