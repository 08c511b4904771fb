"""Shrinks each tight set to a vertex, solves what is left, and then finds a path through each set.

A set of vertices is *tight* if every Hamiltonian cycle enters it only once. `reduce/tight.py` finds such
sets. If the shrunk graph has no cycle, then the piece has none. If it has one, that cycle enters and leaves
each set by two certain edges, and a path must cover the set between them. Where there is no such path, the
search learns from that and solves the shrunk graph again:

- If just three edges leave the set, every cycle uses the third, which becomes forced.
- Any other set is no longer shrunk.

The shrunk graph and the paths are Hamiltonian cycle problems too. They go to the engine `solve`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, find_edges, tour_edges
from hcma.core.protocol import Answer, Context, Engine, Progress, Step, Tally, found, refuted, undecided
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.reduce.tight import TightSet, tight_sets
from hcma.runtime.arrays import Bools, Ints

# If shrinking would remove a smaller share of the vertices than this, only the sets themselves are searched.
_LEAST_SAVING = 0.2

# A set of up to this many vertices has all three ways through it tried at the start, which saves rounds.
_SMALL_SET = 24


def shrink(solve: Engine, sets: list[TightSet], piece: Graph, context: Context) -> Answer:
    """Decide the piece with the help of its largest tight sets."""
    search = _Search(solve, piece, sets, context)
    try:
        if is_worthwhile(piece, sets):
            return search.run()
        return search.refute_by_one_set() or undecided("shrinking would leave most of the piece")
    except _GaveUp as error:
        return undecided(str(error))


def finer(solve: Engine, sets: list[TightSet], piece: Graph, context: Context) -> Answer:
    """Try to refute the piece by shrinking ever smaller sets, each time at most half as large as before.

    A large set may hide the reason why there is no cycle. `shrink` finds that out only once it has looked
    for paths through all the smaller sets within it.
    """
    try:
        while True:
            most_vertices = max((len(each.vertices) for each in sets), default=0) // 2
            if most_vertices <= 2:
                break
            sets = tight_sets(piece, context.deadline, most_vertices)
            if not is_worthwhile(piece, sets):
                break
            refutation = _Search(solve, piece, sets, context).refute_by_shrunk_graph()
            if refutation is not None:
                return refutation
    except _GaveUp as error:
        return undecided(str(error))
    return undecided("no smaller sets show that there is no cycle")


def saving(piece: Graph, sets: list[TightSet]) -> float:
    """The share of the vertices that shrinking takes away."""
    return sum(len(each.vertices) - 1 for each in sets) / piece.n


def is_worthwhile(piece: Graph, sets: list[TightSet]) -> bool:
    return saving(piece, sets) >= _LEAST_SAVING


class _GaveUp(Exception):
    """A smaller graph was left undecided."""


class _Lemma(NamedTuple):
    """Every cycle uses this edge, because no path covers the set between the other two that leave it."""

    tight_set: TightSet
    edge: int
    proof: Step | None


class _Search:
    """The search of one piece. Edges are given as rows of `piece.edges` throughout."""

    def __init__(self, solve: Engine, piece: Graph, sets: list[TightSet], context: Context) -> None:
        self._solve = solve
        self._piece = piece
        self._sets = list(sets)  # those that are still shrunk
        self._forced = piece.forced.copy()  # with the edges of the lemmas
        self._lemmas: list[_Lemma] = []

        # The searches of the smaller graphs are kept out of the user's progress display and statistics.
        self._context = replace(context, emit=lambda event: None, tally=Tally(), progress=Progress())

        # Small sets are often alike, so each smaller graph is solved only once.
        self._answers: dict[tuple[int, bytes, bytes], Answer] = {}

    def run(self) -> Answer:
        """Solve the shrunk graph and the paths in turn, until they fit or the former has no cycle."""
        self._try_all_ways_through_small_sets()

        while self._sets:
            shrunk, image = self._shrunk_graph()
            answer = self._answer(shrunk)
            if answer.cycle is None:
                return self._refutation(answer)

            is_used = self._edges_behind(answer.cycle, shrunk, image)
            leaving = np.concatenate([each.leaving for each in self._sets])
            if (self._forced[leaving] & ~is_used[leaving]).any():
                break  # two forced edges join the same two sets, and the other engines will soon see that

            # A failure may remove a set from the list, so the loop runs over a copy.
            outcomes = [self._path(each, each.leaving[is_used[each.leaving]]) for each in list(self._sets)]
            paths = [path for path in outcomes if path is not None]
            if len(paths) == len(outcomes):
                edges = np.concatenate([np.flatnonzero(is_used), *paths])
                return found("shrink", cycle_of(self._piece, edges))

        return undecided("no set could stay shrunk")

    def refute_by_shrunk_graph(self) -> Answer | None:
        """A refutation, if the shrunk graph has no cycle."""
        shrunk, _ = self._shrunk_graph()
        answer = self._answer(shrunk)
        return self._refutation(answer) if answer.cycle is None else None

    def refute_by_one_set(self) -> Answer | None:
        """A refutation, if some set has no path between any two of the edges that leave it."""
        for each in reversed(self._sets):
            answer = self._answer(self._with_rest_shrunk(each, each.leaving))
            if answer.cycle is None:
                reason = f"a cycle crosses {self._in_words([each])} exactly twice, but no path covers it"
                step = {"step": "side", "set": _witness(each), "then": answer.proof}
                return refuted("shrink", reason, step if answer.proof else None)
        return None

    # Paths through the sets.

    def _try_all_ways_through_small_sets(self) -> None:
        for each in self._sets:
            if len(each.vertices) <= _SMALL_SET and len(each.leaving) == 3:
                for edge in each.leaving:
                    if not self._forced[edge]:
                        self._path(each, each.leaving[each.leaving != edge])

    def _path(self, tight_set: TightSet, pair: Ints) -> Ints | None:
        """The edges of a path that covers the set, between a pair of the edges that leave it.

        If there is none, the search learns from that, and the result is None.
        """
        answer = self._answer(self._with_rest_shrunk(tight_set, pair))
        if answer.cycle is not None:
            place_of_rest = int(answer.cycle.argmax())
            path = tight_set.vertices[np.roll(answer.cycle, -place_of_rest)[1:]]
            return find_edges(self._piece, path[:-1], path[1:])

        others = np.setdiff1d(tight_set.leaving, pair)
        if len(others) == 1:
            self._forced[others] = True
            self._lemmas.append(_Lemma(tight_set, int(others[0]), answer.proof))
        else:
            self._sets.remove(tight_set)
        return None

    # The smaller graphs.

    def _with_rest_shrunk(self, tight_set: TightSet, leaving: Ints) -> Graph:
        """The set, and one last vertex that stands for the rest of the piece and has the edges `leaving`."""
        piece = self._piece
        vertices = tight_set.vertices
        rest = len(vertices)
        rows = np.concatenate([tight_set.inner, leaving])

        place = np.minimum(np.searchsorted(vertices, piece.edges[rows]), rest - 1)
        is_inside = vertices[place] == piece.edges[rows]
        ends = np.where(is_inside, place, rest)

        labels = [*(piece.labels[v] for v in vertices.tolist()), "<the rest>"]
        return Graph.from_edges(rest + 1, ends, forced=ends[piece.forced[rows]], labels=labels)

    def _shrunk_graph(self) -> tuple[Graph, Ints]:
        """The graph with the sets shrunk, and the image in it of each of the piece's vertices.

        The sets are its first vertices, and the other vertices follow in their order.
        """
        piece = self._piece
        image = np.full(piece.n, -1)
        for i, each in enumerate(self._sets):
            image[each.vertices] = i
        others = np.flatnonzero(image < 0)
        image[others] = len(self._sets) + np.arange(len(others))

        set_labels = [f"<set of {piece.labels[each.vertices[0]]}>" for each in self._sets]
        labels = [*set_labels, *(piece.labels[v] for v in others.tolist())]
        ends = image[piece.edges]
        return Graph.from_edges(len(labels), ends, forced=ends[self._forced], labels=labels), image

    def _edges_behind(self, cycle: Ints, shrunk: Graph, image: Ints) -> Bools:
        """Mark one edge of the piece for each edge of the shrunk graph's cycle; a forced one, if any."""
        u, v = image[self._piece.edges].T
        edge_image = find_edges(shrunk, u, v)

        # An edge inside a set has the image -1, and lands in the extra place at the end.
        original = np.zeros(shrunk.m + 1, np.int64)
        original[edge_image] = np.arange(self._piece.m)
        original[edge_image[self._forced]] = np.flatnonzero(self._forced)

        is_used = np.zeros(self._piece.m, np.bool_)
        is_used[original[tour_edges(shrunk, cycle)]] = True
        return is_used

    def _answer(self, graph: Graph) -> Answer:
        """The answer for a smaller graph. Raises `_GaveUp` if that is "unknown"."""
        self._context.deadline.check()
        key = (graph.n, graph.edges.tobytes(), graph.forced.tobytes())
        if key not in self._answers:
            self._answers[key] = self._solve(graph, self._context)

        answer = self._answers[key]
        if answer.status == "unknown":
            raise _GaveUp(answer.reason)
        return answer

    # Reasons and proofs.

    def _refutation(self, answer: Answer) -> Answer:
        """The answer for the piece, from the refutation of the shrunk graph."""
        reason = f"a cycle crosses {self._in_words(self._sets)} exactly twice, "
        if self._lemmas:
            needed = self._edges_in_words([lemma.edge for lemma in self._lemmas])
            reason += f"and paths through those need the edges {needed}, "
        reason += f"but with each set shrunk to a vertex, {answer.reason}"

        if not answer.proof or not all(lemma.proof for lemma in self._lemmas):
            return refuted("shrink", reason)

        lemmas = [
            {"set": _witness(tight_set), "edge": self._piece.edges[edge].tolist(), "then": proof}
            for tight_set, edge, proof in self._lemmas
        ]
        sets = [_witness(each) for each in self._sets]
        step = {"step": "shrink", "forced": lemmas, "sets": sets, "then": answer.proof}
        return refuted("shrink", reason, step)

    def _in_words(self, sets: list[TightSet]) -> str:
        """Name each set by what makes it tight: its independent vertices, or its three leaving edges."""
        names = []
        for each in sets:
            if each.independent:
                independent = ", ".join(repr(self._piece.labels[v]) for v in each.independent)
                names.append(f"{{{independent}}} with their {len(each.independent) + 1} neighbours")
            else:
                cut = self._edges_in_words(each.leaving.tolist())
                names.append(f"the {len(each.vertices)} vertices cut off by {cut}")

        if len(names) == 1:
            return f"the set of {names[0]}"
        return f"each of {len(names)} sets ({'; '.join(names)})"

    def _edges_in_words(self, rows: list[int]) -> str:
        labels = self._piece.labels
        return ", ".join(f"{labels[u]!r}-{labels[v]!r}" for u, v in self._piece.edges[rows])


def _witness(tight_set: TightSet) -> dict[str, list[int]]:
    """The set as a certificate gives it."""
    return {"vertices": tight_set.vertices.tolist(), "independent": tight_set.independent}
