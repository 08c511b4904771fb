"""Textbook reasons why a graph has no Hamiltonian cycle: one a file, each with its witness."""
