"""Paths, directions and required edges as one undirected problem."""
