"""Formats that are nothing but rows of vertices, so that what a row means is a guess."""
