"""The parts that the commands are built from.

Begin with `question.py`, which declares the flags that say what is asked, and `each_graph.py`, which puts
that question to each graph of a file. `help.py` lays out `--help`, `progress.py` draws the status line, and
`exit_status.py` turns every way of ending into one message and one status. The other files print answers:
`summary.py` and `stream.py` for `run`, `counts.py` for `count`, `cycle_lines.py` for `list` and `sample`, and
`longest_and_cover.py` for those two commands. `campaign.py` declares the flags that `bench` and `tune` share.
"""
