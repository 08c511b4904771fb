"""How near a graph comes to a Hamiltonian cycle: longest cycles and paths, and covers by paths."""
