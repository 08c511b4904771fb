"""Operators of the memetic algorithm."""
