"""Checking answers against the input. Nothing here imports an engine, a reduction or an obstacle."""
