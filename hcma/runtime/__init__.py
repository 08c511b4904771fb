"""Deadlines, child processes, compiled kernels, limits and atomic output."""
