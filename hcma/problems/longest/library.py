"""The public functions `longest` and `cover`."""

from collections.abc import Hashable

from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.problems.longest.optimiser import CoverOptimiser, LongestOptimiser
from hcma.problems.longest.results import Cover, Longest
from hcma.problems.searching import Edges, searching


def longest(
    graph: object,
    path: bool = False,
    *,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
    seed: int = Settings.seed,
) -> Longest:
    """Find a cycle, or a path, with as many vertices as possible.

    Parameters
    ----------
    graph : Graph, networkx graph, adjacency matrix or list of edges
        The graph to search. It may be disconnected. Weights are ignored.
    path : bool, default False
        Look for a longest path in place of a longest cycle.
    start, end : vertex, optional
        The first and the last vertex of the path. Either one implies `path`.
    directed : bool, default False
        Read a matrix or a list of edges as arcs.
    require, forbid : iterable of pairs of vertices, optional
        The edges that the answer must use, and those that it must avoid.
    time_limit : float, default 600
        The seconds after which the best answer so far is returned.
    memory_limit : int, optional
        The megabytes that the search may use. The default is half of what the machine allows.
    seed : int, default 0
        The seed of the search's random choices.

    Returns
    -------
    Longest
        The best answer found, which has been verified, and a proved bound on the size of any answer.

    Raises
    ------
    InputError
        If the graph or an option cannot be used.

    Examples
    --------
    The Petersen graph has a Hamiltonian path, but each of its cycles misses a vertex.

    >>> import hcma
    >>> petersen = hcma.read("instances/petersen.g6")
    >>> result = hcma.longest(petersen)
    >>> len(result.cycle), result.optimal
    (9, True)
    >>> len(hcma.longest(petersen, path=True).cycle)
    10
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit, seed=seed)
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)

    with searching(settings) as context:
        optimiser = LongestOptimiser(question)
        optimiser.run(context)
    return optimiser.result(context)


def cover(
    graph: object,
    *,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
    seed: int = Settings.seed,
) -> Cover:
    """Find the fewest disjoint paths that hold every vertex, and the edges that would join them in a cycle.

    Parameters
    ----------
    graph : Graph, networkx graph, adjacency matrix or list of edges
        The graph to cover. It may be disconnected. Weights are ignored.
    directed : bool, default False
        Read a matrix or a list of edges as arcs.
    require, forbid : iterable of pairs of vertices, optional
        The edges that the paths must use, and those that they must avoid.
    time_limit : float, default 600
        The seconds after which the best cover so far is returned.
    memory_limit : int, optional
        The megabytes that the search may use. The default is half of what the machine allows.
    seed : int, default 0
        The seed of the search's random choices.

    Returns
    -------
    Cover
        The best cover found, which has been verified, and a proved bound on the number of paths.

    Raises
    ------
    InputError
        If the graph or an option cannot be used, or if no disjoint paths can hold the required edges.

    Examples
    --------
    A path in K(2, 5) alternates between the sides, so the larger side needs three paths.

    >>> import hcma
    >>> result = hcma.cover([(left, right) for left in "ab" for right in range(5)])
    >>> len(result.paths), result.optimal
    (3, True)
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit, seed=seed)
    question = Question.of(as_graph(graph, directed=directed), require=require, forbid=forbid)

    with searching(settings) as context:
        optimiser = CoverOptimiser(question)
        optimiser.run(context)
    return optimiser.result(context)
