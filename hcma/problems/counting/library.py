"""The public functions `count`, `all_cycles` and `sample`."""

import math
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from hcma.core.graph import Graph
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.problems.counting.answers import (
    count_answers,
    draw_answers,
    list_answers,
    out_of_time,
    seed_or_fresh,
)
from hcma.problems.searching import Edges, searching
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError


def count(
    graph: object,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
) -> int:
    """Count the Hamiltonian cycles, or paths, exactly.

    A cycle counts once, wherever it starts. In an undirected graph, a cycle or a path is the same as its
    reverse. In a digraph the two differ.

    Parameters
    ----------
    graph : Graph, networkx graph, adjacency matrix or list of edges
        The graph whose cycles are counted.
    path : bool, default False
        Count the Hamiltonian paths in place of the cycles.
    start, end : vertex, optional
        The first and the last vertex of the paths. Either one implies `path`.
    directed : bool, default False
        Read a matrix or a list of edges as arcs.
    require, forbid : iterable of pairs of vertices, optional
        Count only the cycles that use all the required edges, and none of the forbidden ones.
    time_limit : float, default 600
        The seconds after which the count is given up.
    memory_limit : int, optional
        The megabytes that the tables may use. The default is half of what the machine allows.

    Returns
    -------
    int
        The number of cycles or paths, however large.

    Raises
    ------
    UndecidedError
        If the time runs out. Its attribute `at_least` is a lower bound on the count.
    InputError
        If the graph or an option cannot be used.

    Examples
    --------
    >>> import itertools
    >>> import hcma
    >>> complete = list(itertools.combinations(range(5), 2))
    >>> hcma.count(complete)
    12
    >>> hcma.count(complete, require=[(0, 1)])
    6
    >>> hcma.count(complete, start=0)
    24
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit)
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)

    with searching(settings) as context:
        number = count_answers(question, context)

    if not number.exact:
        raise out_of_time(number.at_least, settings)
    return number.at_least


def all_cycles(
    graph: object,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = math.inf,
    memory_limit: int | None = None,
) -> Iterator[list[Hashable]]:
    """Yield each Hamiltonian cycle, or path, once, as soon as it is found.

    These are the cycles that `count` counts. The memory that is used does not grow with their number.

    Parameters
    ----------
    graph : Graph, networkx graph, adjacency matrix or list of edges
        The graph whose cycles are listed.
    path : bool, default False
        List the Hamiltonian paths in place of the cycles.
    start, end : vertex, optional
        The first and the last vertex of the paths. Either one implies `path`.
    directed : bool, default False
        Read a matrix or a list of edges as arcs.
    require, forbid : iterable of pairs of vertices, optional
        List only the cycles that use all the required edges, and none of the forbidden ones.
    time_limit : float, optional
        The seconds, from the request for the first cycle, after which the listing is given up. By default
        there is no limit.
    memory_limit : int, optional
        The megabytes that the search may use. The default is half of what the machine allows.

    Yields
    ------
    list of vertices
        The vertices along a cycle or path, which has been verified.

    Raises
    ------
    UndecidedError
        From the iterator, if the time runs out. Its attribute `at_least` is the number listed so far.
    InputError
        At once, if the graph or an option cannot be used.

    Examples
    --------
    >>> import hcma
    >>> square = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    >>> sorted(hcma.all_cycles(square, start="a"))
    [['a', 'b', 'c', 'd'], ['a', 'd', 'c', 'b']]
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit)
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)

    # The generator is an inner function, so that bad arguments are refused before the first `next`.
    def cycles() -> Iterator[list[Hashable]]:
        with searching(settings) as context:
            yield from _labelled(question.graph, list_answers(question, context))

    return cycles()


def sample(
    graph: object,
    draws: int = 1,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
    seed: int | None = None,
) -> list[list[Hashable]]:
    """Draw Hamiltonian cycles, or paths, at random, with each exactly as likely as any other.

    The draws are independent, so they may repeat. In an undirected graph, the direction in which a cycle is
    written is not part of the draw.

    Parameters
    ----------
    graph : Graph, networkx graph, adjacency matrix or list of edges
        The graph whose cycles are drawn.
    draws : int, default 1
        The number of cycles to draw.
    path : bool, default False
        Draw Hamiltonian paths in place of cycles.
    start, end : vertex, optional
        The first and the last vertex of the paths. Either one implies `path`.
    directed : bool, default False
        Read a matrix or a list of edges as arcs.
    require, forbid : iterable of pairs of vertices, optional
        Draw only among the cycles that use all the required edges, and none of the forbidden ones.
    time_limit : float, default 600
        The seconds after which the drawing is given up.
    memory_limit : int, optional
        The megabytes that the tables may use. The default is half of what the machine allows.
    seed : int, optional
        Give a seed to repeat the draws. Without one, each call draws afresh.

    Returns
    -------
    list of lists of vertices
        The verified cycles or paths. The list is empty if the graph has none.

    Raises
    ------
    UndecidedError
        If the cycles cannot be counted within the limits, which all but dense graphs need.
    InputError
        If the graph or an option cannot be used.

    Examples
    --------
    Each of four people gives a present to the next, and Ann must not give to Bob.

    >>> import itertools
    >>> import hcma
    >>> arcs = list(itertools.permutations(["Ann", "Bob", "Cy", "Di"], 2))
    >>> cycles = hcma.sample(arcs, 100, directed=True, forbid=[("Ann", "Bob")], seed=1)
    >>> len(cycles), len(set(map(tuple, cycles)))
    (100, 4)
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit, seed=seed_or_fresh(seed))
    if not isinstance(draws, int | np.integer) or isinstance(draws, bool) or draws < 1:
        raise InputError(f"draws must be a whole number from 1, not {draws!r}")
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)

    with searching(settings) as context:
        return list(_labelled(question.graph, draw_answers(question, context, int(draws))))


def _labelled(graph: Graph, batches: Iterable[Ints]) -> Iterator[list[Hashable]]:
    """Yield each row of each batch as a list of the user's labels."""
    labels = np.fromiter(graph.labels, object, graph.n)
    for orders in batches:
        yield from labels[orders].tolist()
