"""One module for each format in which tables are written. In each of them, a name from a file stays text."""
