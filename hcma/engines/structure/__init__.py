"""Linear readings of a graph, on which the obstacles and the reductions both build."""
