"""The rotation heuristic: cover the graph with cycles, then merge them."""
