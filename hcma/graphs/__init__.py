"""Where graphs come from: files, Python objects and generators.

`formats/` turns a file or a Python object into a `Graph`. Begin with `read` in its `__init__.py`.
`generate/` builds the families of graphs that `hcma generate` offers.
"""
