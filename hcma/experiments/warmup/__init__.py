"""Compiling all kernels ahead of their use.

`examples` has small searches that between them call every kernel, and `compiler` runs those on all cores for
`hcma compile`.
"""
