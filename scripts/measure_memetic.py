"""Time a few generations of the paper's memetic algorithm, and say where the time and memory go.

python scripts/measure_memetic.py GRAPH [GENERATIONS]
"""

import resource
import sys
import time

import hcma
from hcma.graphs.generate.classic import petersen
from hcma.runtime.events import Event, Generation


def main(path: str, generations: int) -> None:
    hcma.solve(petersen(5, 2), "paper", dp_share=0, max_generations=1)  # loads the kernels
    marks = []

    def mark(event: Event) -> None:
        if isinstance(event, Generation):
            children = resource.getrusage(resource.RUSAGE_CHILDREN)
            marks.append((time.process_time(), children.ru_utime + children.ru_stime))

    graph = hcma.read(path)
    result = hcma.solve(graph, "paper", dp_share=0, max_generations=generations, progress=mark)
    if result.generations == 0:
        sys.exit("the search ended before its first generation")
    python, lkh = (last - first for first, last in zip(marks[0], marks[-1], strict=True))
    unit = 2**20 if sys.platform == "darwin" else 2**10
    own, child = (
        resource.getrusage(who).ru_maxrss / unit for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    print(
        f"{graph.name}: {graph.n} vertices, {result.generations} generations, {result.seconds:.1f} s in all"
    )
    print(f"LKH after its first call: {lkh / (result.lkh_calls - 1):.3f} CPU s a call")
    print(f"Python's share of a generation: {python / (python + lkh):.0%}")
    print(f"peak memory: at most {own:.0f} MB in Python and {child:.0f} MB in LKH")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) == 3 else 3)
