"""Streams of many small graphs, such as nauty's, which are decoded, solved and verified in compiled batches.

Calling `solve` on each graph would take far longer than searching it. So the lines of graph6, sparse6 and
digraph6 go to a kernel as they are, and only the few that it cannot settle become a `Graph` for `solve`.

Begin with `library.py`, which has the public function, and `stream_solver.py`, which the command line uses
too. `batches.py` cuts the input into batches. For each line, `decide.py` calls `decode.py` and then
`search.py`, and `settled.py` turns its findings into results. `encode.py` writes graphs as such lines.
"""
