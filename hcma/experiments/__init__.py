"""Experiments: from a set of graphs and some set-ups to the tables and figures of a paper.

A set-up is a strategy with its options and operators. A campaign runs each set-up on each graph with each
seed, and keeps one row for each run in a results file. Begin with `benchmark.py`, which runs a campaign from
Python, and `study.py`, which presents its rows. Below them, `bench/` makes the runs, `report/` makes tables,
statistics and charts, and `tuning/` searches LKH's keywords. `plot/` draws single graphs and searches, and
`warmup/` compiles the kernels in advance.
"""
