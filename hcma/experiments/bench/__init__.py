"""Experiments: running campaigns, keeping their results, and reporting on them."""
