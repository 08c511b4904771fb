"""Families of test graphs."""
