"""Campaigns, reports, plots, tuning, and compiling all kernels."""
