"""Branch and cut on a linear programme."""
