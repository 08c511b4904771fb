"""Shrinks each tight set to a vertex, solves what is left, and then finds a path through each set.

If the shrunk graph has no cycle, the piece has none. Its cycle may cross a set by two edges between which the
set has no path. At a 3-edge cut, every cycle then uses the third edge; another set is no longer shrunk.
"""

from dataclasses import replace

import numpy as np

from hcma.core.graph import Graph, find_edges, tour_edges
from hcma.core.protocol import Answer, Context, Engine, Progress, Step, Tally, found, refuted, undecided
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.reduce.tight import TightSet, tight_sets
from hcma.runtime.arrays import Ints

_WORTHWHILE = 0.2  # if a smaller share of the vertices would go, only the sets themselves are searched
_SMALL = 24  # vertices of a set whose three crossings are all tried at once, to save rounds


def shrink(solve: Engine, sets: list[TightSet], piece: Graph, context: Context) -> Answer:
    """`solve` answers for the smaller graphs, and `sets` are the largest tight sets."""
    search = _Search(solve, piece, sets, context)
    try:
        if is_worthwhile(piece, sets):
            return search.run()
        for each in reversed(sets):
            if (answer := search.side(each, each.leaving)).status == "non-hamiltonian":
                return search.refute_side(each, answer)
        return undecided("shrinking would leave most of the piece")
    except _GaveUp as error:
        return undecided(str(error))


def finer(solve: Engine, sets: list[TightSet], piece: Graph, context: Context) -> Answer:
    """Shrinks the sets within the largest sets instead, then those within these, and looks only for "none".

    Shrinking a large set may hide the reason, and finding that out takes paths through all its smaller sets.
    """
    try:
        while (most := max((len(each.vertices) for each in sets), default=0) // 2) > 2:
            if not is_worthwhile(piece, sets := tight_sets(piece, context.deadline, most)):
                break
            if answer := _Search(solve, piece, sets, context).refutation():
                return answer
    except _GaveUp as error:
        return undecided(str(error))
    return undecided("no smaller sets show that there is no cycle")


def saving(piece: Graph, sets: list[TightSet]) -> float:
    """The share of the vertices that shrinking takes away."""
    return sum(len(each.vertices) - 1 for each in sets) / piece.n


def is_worthwhile(piece: Graph, sets: list[TightSet]) -> bool:
    return saving(piece, sets) >= _WORTHWHILE


class _GaveUp(Exception):
    """A smaller graph was left undecided."""


class _Search:
    def __init__(self, solve: Engine, piece: Graph, sets: list[TightSet], context: Context) -> None:
        self._solve, self._piece, self._sets = solve, piece, list(sets)
        self._context = replace(context, emit=lambda event: None, tally=Tally(), progress=Progress())
        self._forced = piece.forced.copy()
        self._lemmas: list[tuple[TightSet, int, Step | None]] = []  # without this edge, the set has no path
        self._answers: dict[tuple[int, bytes, bytes], Answer] = {}  # small sets are often alike

    def run(self) -> Answer:
        for each in self._sets:
            if len(each.vertices) <= _SMALL and len(each.leaving) == 3:
                for row in each.leaving:
                    if not self._forced[row]:
                        self._path(each, each.leaving[each.leaving != row])
        while self._sets:
            shrunk, group = self._shrunk()
            if (answer := self._answer(shrunk)).cycle is None:
                return self._refute(answer)
            used = self._crossings(shrunk, group, answer.cycle)
            if (self._forced & ~used)[np.concatenate([each.leaving for each in self._sets])].any():
                break  # two forced edges join the same two sets, and the other engines will soon see that
            paths = [self._path(each, each.leaving[used[each.leaving]]) for each in list(self._sets)]
            if len(rows := [path for path in paths if path is not None]) == len(paths):
                return found("shrink", cycle_of(self._piece, np.concatenate([np.flatnonzero(used), *rows])))
        return undecided("no set could stay shrunk")

    def refutation(self) -> Answer | None:
        """If the shrunk graph has no cycle."""
        answer = self._answer(self._shrunk()[0])
        return self._refute(answer) if answer.cycle is None else None

    def side(self, each: TightSet, leaving: Ints) -> Answer:
        """For the set and one more vertex, which stands for the rest and has the edges `leaving`."""
        piece, rows, k = self._piece, np.concatenate([each.inner, leaving]), len(each.vertices)
        place = np.minimum(np.searchsorted(each.vertices, piece.edges[rows]), k - 1)
        ends = np.where(each.vertices[place] == piece.edges[rows], place, k)
        labels = [*(piece.labels[v] for v in each.vertices.tolist()), "<the rest>"]
        return self._answer(Graph.from_edges(k + 1, ends, forced=ends[piece.forced[rows]], labels=labels))

    def refute_side(self, each: TightSet, answer: Answer) -> Answer:
        reason = f"a cycle crosses {self._named([each])} exactly twice, but no path covers it"
        step = {"step": "side", "set": _witness(each), "then": answer.proof}
        return refuted("shrink", reason, step if answer.proof else None)

    def _path(self, each: TightSet, pair: Ints) -> Ints | None:
        """The edges of a path through the set between two edges that leave it; else, learn from that."""
        spare = np.setdiff1d(each.leaving, pair)
        answer = self.side(each, pair)
        if answer.cycle is not None:
            order = np.roll(answer.cycle, -int(answer.cycle.argmax()))[1:]
            return find_edges(self._piece, each.vertices[order[:-1]], each.vertices[order[1:]])
        if len(spare) == 1:
            self._forced[spare] = True
            self._lemmas.append((each, int(spare[0]), answer.proof))
        else:
            self._sets.remove(each)
        return None

    def _shrunk(self) -> tuple[Graph, Ints]:
        """The sets are its first vertices, and the other vertices follow in order."""
        piece, group = self._piece, np.full(self._piece.n, -1)
        for i, each in enumerate(self._sets):
            group[each.vertices] = i
        others = np.flatnonzero(group < 0)
        group[others] = len(self._sets) + np.arange(len(others))
        labels = [f"<set of {piece.labels[each.vertices[0]]}>" for each in self._sets]
        ends = group[piece.edges]
        every = [*labels, *(piece.labels[v] for v in others.tolist())]
        return Graph.from_edges(len(every), ends, forced=ends[self._forced], labels=every), group

    def _crossings(self, shrunk: Graph, group: Ints, cycle: Ints) -> np.ndarray:
        """Marks one edge of the piece for each step of the shrunk graph's cycle; a forced one, if any."""
        image = find_edges(shrunk, *group[self._piece.edges].T)
        behind = np.zeros(shrunk.m + 1, np.int64)  # the last takes the edges inside sets
        behind[image] = np.arange(len(image))
        behind[image[self._forced]] = np.flatnonzero(self._forced)
        used = np.zeros(len(image), np.bool_)
        used[behind[tour_edges(shrunk, cycle)]] = True
        return used

    def _answer(self, graph: Graph) -> Answer:
        self._context.deadline.check()
        key = graph.n, graph.edges.tobytes(), graph.forced.tobytes()
        if key not in self._answers:
            self._answers[key] = self._solve(graph, self._context)
        if (answer := self._answers[key]).status == "unknown":
            raise _GaveUp(answer.reason)
        return answer

    def _refute(self, answer: Answer) -> Answer:
        edges, labels = self._piece.edges, self._piece.labels
        needed = ", ".join("{!r}-{!r}".format(*(labels[v] for v in edges[row])) for _, row, _ in self._lemmas)
        reason = (
            f"a cycle crosses {self._named(self._sets)} exactly twice, "
            + f"and paths through those need the edges {needed}, " * bool(needed)
            + f"but with each set shrunk to a vertex, {answer.reason}"
        )
        lemmas = [
            {"set": _witness(each), "edge": edges[row].tolist(), "then": proof}
            for each, row, proof in self._lemmas
        ]
        step = {
            "step": "shrink",
            "forced": lemmas,
            "sets": [*map(_witness, self._sets)],
            "then": answer.proof,
        }
        return refuted("shrink", reason, step if answer.proof and all(x["then"] for x in lemmas) else None)

    def _named(self, sets: list[TightSet]) -> str:
        """Each by its size and a vertex, and by the three edges or the independent vertices that fix it."""
        edges, labels = self._piece.edges, self._piece.labels

        def named(each: TightSet) -> str:
            if each.independent:
                inside = ", ".join(repr(labels[v]) for v in each.independent)
                return f"{{{inside}}} with their {len(each.independent) + 1} neighbours"
            cut = ", ".join(f"{labels[u]!r}-{labels[v]!r}" for u, v in edges[each.leaving])
            return f"the {len(each.vertices)} vertices cut off by {cut}"

        if len(sets) == 1:
            return f"the set of {named(sets[0])}"
        return f"each of {len(sets)} sets ({'; '.join(map(named, sets))})"


def _witness(each: TightSet) -> dict[str, list[int]]:
    return {"vertices": each.vertices.tolist(), "independent": each.independent}
