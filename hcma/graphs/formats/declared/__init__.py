"""Formats whose own marks say what each part is."""
