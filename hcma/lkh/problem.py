"""The files of the one problem that a search has put to LKH."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.lkh import files
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

_CANDIDATES, _PENALTIES = "problem.cand", "problem.pi"


@dataclass
class ProblemFiles:
    """A problem has the vertices and the forced edges of `piece`."""

    piece: Graph
    folder: Path
    deadline: Deadline
    _keywords: dict[str, object] = field(default_factory=dict)

    def write_edges(self, edges: Ints) -> None:
        with self._replacing("problem.hcp") as out:
            files.write_edge_list(out, self.piece.n, self._likeliest_first(edges), self.deadline)
        self._keywords["OPTIMUM"] = 0

    def write_weighted(self, name: str, weights: Ints, seed: int) -> dict[str, object]:
        """A problem for one call, and its keywords. A non-edge costs its ends' weights more than an edge.

        LKH has one cost for all unlisted pairs, so the edges are made cheaper instead. That comes to the
        same, since a tour meets each vertex twice. The penalties add the weights back, so that LKH's gain
        criterion sees edges of equal cost. The seed shakes their order, or `MAX_BREADTH` would hide the
        same edges in every call.
        """
        edges = self._likeliest_first(
            self.piece.edges, np.random.default_rng(seed).integers(256, size=self.piece.m)
        )
        n, costs = self.piece.n, files.UNLISTED - weights[edges[:, 0]] - weights[edges[:, 1]]
        with files.fresh(self.folder / f"{name}.tsp") as out:
            out.write(b"NAME : hcma\n")
            files.write_weighted_edges(out, n, edges, costs, self.deadline)
            self._finish(out)
        with files.fresh(self.folder / f"{name}.pi") as out:
            files.write_penalties(out, weights, self.deadline)
        optimum = n * files.UNLISTED - 2 * int(weights.sum())
        return {"PROBLEM_FILE": f"{name}.tsp", "PI_FILE": f"{name}.pi", "OPTIMUM": optimum, "PRECISION": 1}

    def write_matrix(
        self, rows: Iterable[Array], nearest: Ints | None, full: bool, symmetric: bool, optimum: int | None
    ) -> None:
        """Without `nearest`, the first call makes LKH's own candidates, and leaves them for the others."""
        with self._replacing("problem.tsp") as out:
            files.write_matrix(
                out, self._watched(rows), self.piece.n, full=full, kind="TSP" if symmetric else "ATSP"
            )
        self._keywords |= {"CANDIDATE_FILE": _CANDIDATES} | ({} if optimum is None else {"OPTIMUM": optimum})
        if nearest is not None:
            with open(self.folder / _CANDIDATES, "wb") as out:
                files.write_candidates(out, nearest, self.deadline)

    def forget_candidates(self) -> None:
        for name in (_CANDIDATES, _PENALTIES):
            (self.folder / name).unlink(missing_ok=True)

    def awaits_candidates(self) -> bool:
        return "CANDIDATE_FILE" in self._keywords and not (self.folder / _CANDIDATES).exists()

    def keywords(self) -> dict[str, object]:
        """What a parameter file must say about the problem."""
        if "CANDIDATE_FILE" not in self._keywords:
            return dict(self._keywords)
        # Given candidates but no penalties, LKH would make both anew. The name 0 stands for zeros.
        penalized = self.awaits_candidates() or (self.folder / _PENALTIES).exists()
        return self._keywords | {"PI_FILE": _PENALTIES if penalized else 0}

    @contextmanager
    def _replacing(self, name: str) -> Iterator[BinaryIO]:
        """The old problem and its calls go only once the new one is whole, so kept files always rerun."""
        partial = self.folder / "partial"
        try:
            with open(partial, "wb") as out:
                out.write(b"NAME : hcma\n")
                yield out
                self._finish(out)
            for stale in self.folder.glob("*.*"):
                stale.unlink()
            partial.replace(self.folder / name)
        finally:
            partial.unlink(missing_ok=True)
        self._keywords = {"PROBLEM_FILE": name}

    def _finish(self, out: BinaryIO) -> None:
        files.write_fixed_edges(out, self.piece.edges[self.piece.forced], self.deadline)
        out.write(b"EOF\n")

    def _likeliest_first(self, edges: Ints, noise: Array | int = 1) -> Ints:
        """LKH tries a vertex's edges in the file's order, and those to low degrees are the likeliest."""
        degree = degrees(self.piece)
        rank = (degree[edges[:, 0]] + degree[edges[:, 1]]) * noise
        small = rank.max(initial=0) < 2**16  # such keys sort in linear time
        return edges[np.argsort(rank.astype(np.uint16) if small else rank, kind="stable")]

    def _watched(self, rows: Iterable[Array]) -> Iterator[Array]:
        for row in rows:
            self.deadline.check()
            yield row
