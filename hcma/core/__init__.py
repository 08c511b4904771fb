"""The graph, the options, the result, and the protocol that the engines follow."""
