"""Prints the number of Hamiltonian cycles of a graph, from Graphillion.

The arguments are a file with an edge on each line, and Graphillion's order of the edges: "as-is", or its
default, "greedy".
"""

import sys
from pathlib import Path

from graphillion import GraphSet


def main():
    file, traversal = sys.argv[1:]
    edges = [tuple(map(int, line.split())) for line in Path(file).read_text().splitlines()]
    GraphSet.set_universe(edges, traversal=traversal)
    print(GraphSet.cycles(is_hamilton=True).len())


if __name__ == "__main__":
    main()
