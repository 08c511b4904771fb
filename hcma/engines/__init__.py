"""The engines: the searches that decide whether a graph has a Hamiltonian cycle.

An engine takes a *piece*, which is an undirected graph with some forced edges, and returns an answer.
`hcma/core/protocol.py` has the contract. `hcma/strategies/portfolio.py` lists the engines that `auto` uses.

- `reduce/` cuts a graph into pieces before any search, and `structure/` reads simple facts off a graph.
- `obstacles/` looks for short reasons why there is no cycle.
- `rotation/` and `lkh.py` are heuristics, which can only find a cycle. `screening.py` keeps the pieces from
  LKH that it cannot cope with.
- `backtrack.py`, `dp/`, `sat/` and `lp/` are exact searches of any piece.
- `gadgets/`, `presolve/` and `shrink.py` first restate a piece that has some structure as a smaller problem.
- `remote.py` runs an engine in a child process.

`backtrack.py` is the simplest of them, and the place to begin.
"""
