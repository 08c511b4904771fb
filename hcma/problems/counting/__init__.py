"""Counting and listing the cycles of an undirected graph through its forced edges."""
