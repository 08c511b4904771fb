"""Dynamic programming (DP) over a tree decomposition, which is fast on graphs of small treewidth.

The DP starts with one table of partial solutions for each edge, and joins tables two at a time until one
covers the whole graph. A *plan* says in which order. Begin with `engine.py`, which has the strategies `dp`
and `rank`, and then `tables.py`, which says what a table holds.

- Plans are made in `decomposition.py` and `elimination.py`, and improved in `join_order.py`.
- `rules.py` derives the degree constraints of each join, and `program.py` runs the joins.
- `rank.py` prunes tables.
- `retries.py` is how the strategy `auto` uses all this, at times on a sparser graph from `hubs.py`.
"""
