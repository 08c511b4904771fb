"""Gadget compression: find clusters with few crossing patterns, and search over the patterns."""
