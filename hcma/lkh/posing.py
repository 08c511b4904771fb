"""Writing a `CheckedProblem` in a form that LKH reads, and only as much of it as has changed.

There are three forms.

- A **matrix** is a TSP file with explicit weights, and a file of candidates.
- An **edge list** is an HCP file. It serves when any other pair costs exactly 1 more than an active edge.
- A **weighted edge list** is a TSP file that lists the active edges with their costs. LKH charges `UNLISTED`
  for any other pair, and adds the penalties in a PI_FILE to those pairs only. So the vertex weights go in the
  PI_FILE, and every listed cost is raised until `other` has become `UNLISTED`. That adds the same amount to
  every tour. When only the weights change, only the PI_FILE is written again.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Literal

import numpy as np

from hcma.core.graph import Graph, degrees, find_edges
from hcma.core.protocol import Context
from hcma.lkh import files
from hcma.lkh.parameters import Parameters
from hcma.lkh.problem import CheckedProblem, equal_matrices
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.limits import MAX_MATRIX_VERTICES

# LKH tries a vertex's edges in the order of the file, so MAX_BREADTH would hide the same edges in every
# call. A weighted edge list is therefore kept in this many random orders, and a call's seed picks one.
EDGE_ORDERS = 32

Form = Literal["matrix", "edge list", "weighted edge list"]


@dataclass(frozen=True, eq=False)
class PosedProblem:
    """A problem whose files are written: all that the driver needs to know of it.

    Its files are named after `stem`, and `keywords` are the lines of a parameter file that refer to them.
    A tour's true length is the length that LKH reports, plus `offset`.
    """

    stem: str
    n: int
    fixed: Ints
    keywords: Mapping[str, object]
    offset: int = 0
    lkh_makes_candidates: bool = False


@dataclass
class _Slot:
    """The files of one problem, which calls share for as long as the problem stays the same."""

    stem: str
    form: Form
    problem: CheckedProblem
    written: set[str] = field(default_factory=set)  # the names of its problem files
    calls: set[str] = field(default_factory=set)  # the names of the calls whose parameter files refer to it


class ProblemFiles:
    """The problem files in one folder.

    Calls that run at the same time may have different problems, so there can be several sets of files:
    `problem.*`, `problem-2.*` and so on. A set is replaced only when no running call needs it.
    """

    def __init__(
        self, folder: Path, context: Context, parameters: Parameters, *, from_tours: bool, full_matrix: bool
    ) -> None:
        self._folder = folder
        self._context = context
        self._deadline = context.deadline
        self._full_matrix = full_matrix
        self._edges_need_matrix = parameters.wants_own_candidates(many_calls=from_tours)
        self._ignores_candidates = parameters.wants_own_candidates(many_calls=True)
        self._slots: dict[str, _Slot] = {}
        self._penalties: dict[str, Ints] = {}  # what each call's PI_FILE holds

    def pose(self, problem: CheckedProblem, call: str, seed: int, in_use: Collection[str]) -> PosedProblem:
        """Write what is missing for this call. `in_use` has the stems that running calls still need."""
        for slot in self._slots.values():
            slot.calls.discard(call)
        slot = self._slot_for(problem, in_use)
        slot.calls.add(call)

        if slot.form == "matrix":
            return self._pose_matrix(slot)
        if slot.form == "edge list":
            return self._pose_edge_list(slot)
        return self._pose_weighted(slot, problem, call, seed)

    def _slot_for(self, problem: CheckedProblem, in_use: Collection[str]) -> _Slot:
        form = _form_of(problem)
        for slot in self._slots.values():
            if slot.form == form and _same_files(slot.problem, problem):
                return slot

        stems = ["problem", *(f"problem-{number}" for number in range(2, len(in_use) + 2))]
        stem = next(stem for stem in stems if stem not in in_use)
        if stem in self._slots:
            self._remove(self._slots[stem])
        self._slots[stem] = _Slot(stem, form, problem)
        return self._slots[stem]

    def _remove(self, slot: _Slot) -> None:
        """Remove a problem together with its calls, so that every parameter file that is kept can be run."""
        for stem in (*slot.calls, slot.stem):
            self._penalties.pop(stem, None)
            for path in self._folder.glob(f"{stem}.*"):
                path.unlink()

    def _pose_matrix(self, slot: _Slot) -> PosedProblem:
        problem = slot.problem
        assert problem.matrix is not None
        candidates = None if self._ignores_candidates else problem.candidates
        return self._pose_rows(slot, problem.matrix, candidates, offset=0)

    def _pose_edge_list(self, slot: _Slot) -> PosedProblem:
        """An HCP file, or the same costs as a matrix if the keywords ask for LKH's own candidates."""
        problem = slot.problem
        graph = problem.graph
        edge_cost = problem.other - 1

        if self._edges_need_matrix and graph.n <= MAX_MATRIX_VERTICES:
            return self._pose_rows(slot, _standard_rows(problem), None, offset=graph.n * (edge_cost - 1))
        if self._edges_need_matrix:
            self._context.note(
                f"the keywords for LKH's candidates have no effect past {MAX_MATRIX_VERTICES:,} vertices, "
                "since LKH makes them only on a matrix"
            )

        name = f"{slot.stem}.hcp"
        if name not in slot.written:
            edges = graph.edges[problem.active]
            with self._writing(slot, name) as out:
                files.write_edge_list(out, graph.n, edges[_likeliest_first(graph, edges)], self._deadline)

        # In this form LKH charges nothing for a fixed pair, even if it is not listed.
        offset = graph.n * edge_cost + len(_unlisted_fixed_pairs(problem))
        return PosedProblem(slot.stem, graph.n, problem.fixed, {"PROBLEM_FILE": name, "OPTIMUM": 0}, offset)

    def _pose_rows(
        self, slot: _Slot, rows: Iterable[Array], candidates: Ints | None, offset: int
    ) -> PosedProblem:
        """Candidates of our own save LKH its ascent, which takes far longer than a short search."""
        problem = slot.problem
        n = problem.graph.n
        name = f"{slot.stem}.tsp"
        keywords: dict[str, object] = {"PROBLEM_FILE": name, "OPTIMUM": problem.lower_bound - offset}
        if candidates is not None:
            # Given candidates but no penalties, LKH would make both anew. The name 0 stands for zeros.
            keywords |= {"CANDIDATE_FILE": f"{slot.stem}.cand", "PI_FILE": 0}

        if name not in slot.written:
            with self._writing(slot, name) as out:
                files.write_matrix(out, _watched(rows, self._deadline), n, full=self._full_matrix)
                if candidates is not None:
                    with files.fresh(self._folder / f"{slot.stem}.cand") as candidate_file:
                        files.write_candidates(candidate_file, candidates, self._deadline)

        return PosedProblem(slot.stem, n, problem.fixed, keywords, offset, candidates is None)

    def _pose_weighted(self, slot: _Slot, problem: CheckedProblem, call: str, seed: int) -> PosedProblem:
        """The edge list in the order that the seed picks, and this call's weights as penalties."""
        graph = problem.graph

        # Penalties are written without a sign, so any negative part of the weights is moved into `other`.
        lowest_weight = min(int(problem.weights.min()), 0)
        penalties = problem.weights - lowest_weight
        raised_by = files.UNLISTED - (problem.other + 2 * lowest_weight)

        order = seed % EDGE_ORDERS
        name = f"{slot.stem}.{order}.tsp"
        if name not in slot.written:
            edges, costs = _listed_pairs(problem)
            noise = np.random.default_rng(order).integers(256, size=len(edges))
            rows = _likeliest_first(graph, edges, noise)
            with self._writing(slot, name) as out:
                files.write_weighted_edges(out, graph.n, edges[rows], costs[rows] + raised_by, self._deadline)

        if call not in self._penalties or not np.array_equal(self._penalties[call], penalties):
            self._penalties.pop(call, None)
            with files.fresh(self._folder / f"{call}.pi") as out:
                files.write_penalties(out, penalties, self._deadline)
            self._penalties[call] = penalties

        # LKH takes each vertex's penalty off the length twice, whether it was added or not.
        offset = 2 * int(penalties.sum()) - graph.n * raised_by
        keywords = {
            "PROBLEM_FILE": name,
            "PI_FILE": f"{call}.pi",
            "OPTIMUM": problem.lower_bound - offset,
            "PRECISION": 1,
        }
        return PosedProblem(slot.stem, graph.n, problem.fixed, keywords, offset)

    @contextmanager
    def _writing(self, slot: _Slot, name: str) -> Iterator[BinaryIO]:
        with problem_file(self._folder / name, slot.problem.fixed, self._deadline) as out:
            yield out
        slot.written.add(name)


@contextmanager
def problem_file(path: Path, fixed: Ints, deadline: Deadline) -> Iterator[BinaryIO]:
    """A problem file whose costs the caller writes. If that fails, no part of the file is left."""
    try:
        with files.fresh(path) as out:
            out.write(b"NAME : hcma\n")
            yield out
            files.write_fixed_edges(out, fixed, deadline)
            out.write(b"EOF\n")
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def _form_of(problem: CheckedProblem) -> Form:
    if problem.matrix is not None:
        return "matrix"
    if problem.weights.any() or (problem.costs[problem.active] != problem.other - 1).any():
        return "weighted edge list"
    return "edge list"


def _same_files(first: CheckedProblem, second: CheckedProblem) -> bool:
    """Whether two problems of one form, on one graph, have the same problem file and candidates."""
    if first is second:
        return True
    if not np.array_equal(first.fixed, second.fixed):
        return False

    if first.matrix is not None and second.matrix is not None:
        if first.candidates is None or second.candidates is None:
            same_candidates = first.candidates is second.candidates
        else:
            same_candidates = np.array_equal(first.candidates, second.candidates)
        return same_candidates and equal_matrices(first.matrix, second.matrix)

    # The weights enter an edge list in two ways: by a negative minimum, and by fixed pairs that are no edges.
    return (
        first.other == second.other
        and np.array_equal(first.active, second.active)
        and np.array_equal(first.costs, second.costs)
        and min(first.weights.min(), 0) == min(second.weights.min(), 0)
        and np.array_equal(first.fixed_costs, second.fixed_costs)
    )


def _unlisted_fixed_pairs(problem: CheckedProblem) -> Ints:
    """The fixed pairs that are not active edges."""
    rows = find_edges(problem.graph, *problem.fixed.T)
    is_active = np.append(problem.active, False)[rows]  # The row -1, for no edge, finds the added False.
    return problem.fixed.compress(~is_active, axis=0)


def _listed_pairs(problem: CheckedProblem) -> tuple[Ints, Ints]:
    """The pairs of a weighted edge list, and their costs.

    Fixed pairs are listed, since LKH would charge nothing for them otherwise.
    """
    others = _unlisted_fixed_pairs(problem)
    pairs = np.concatenate([problem.graph.edges[problem.active], others])
    costs = np.concatenate([problem.costs[problem.active], problem.between(*others.T)])
    return pairs, costs


def _likeliest_first(graph: Graph, edges: Ints, noise: Ints | int = 1) -> Ints:
    """An order for the edges. Those between vertices of low degree are the likeliest to be in a cycle."""
    degree = degrees(graph)
    rank = (degree[edges[:, 0]] + degree[edges[:, 1]]) * noise
    if rank.max(initial=0) < 2**16:
        return np.argsort(rank.astype(np.uint16), kind="stable")  # numpy sorts these in linear time
    return np.argsort(rank, kind="stable")


def _standard_rows(problem: CheckedProblem) -> Iterator[Ints]:
    graph = problem.graph
    yield from files.standard_rows(Graph.from_edges(graph.n, graph.edges[problem.active]))


def _watched(rows: Iterable[Array], deadline: Deadline) -> Iterator[Array]:
    for row in rows:
        deadline.check()
        yield row
