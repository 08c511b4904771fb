"""Reductions that keep the answer: refutations, propagation and splitting."""
