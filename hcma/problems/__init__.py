"""The questions that users ask of a graph.

Begin with `solver`, which has `hcma.solve`: is there a Hamiltonian cycle? It restates the question, hands it
to a strategy, and verifies the answer. `streams` asks the same of millions of small graphs. `counting`
counts, lists and samples the cycles. `longest` finds the nearest thing where there is none: a longest cycle,
or a cover by few paths. `describe` gives the statistics that `hcma info` prints.
"""
