"""What a search tells its progress callback."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Event:
    """The base class of all that a search passes to the callback `progress`.

    Later releases may add kinds of events and fields, so a callback should ignore what it does not know.

    Examples
    --------
    >>> import hcma
    >>> events = []
    >>> result = hcma.solve(hcma.read("instances/knight-8x8.hcp"), "sat", progress=events.append)
    >>> isinstance(events[0], hcma.Event)
    True
    """


@dataclass(frozen=True)
class Note(Event):
    """Something that the user should read, such as that an LKH keyword was replaced.

    Attributes
    ----------
    text : str
        One sentence. The command line prints it after "note:".

    Examples
    --------
    >>> import hcma
    >>> def show(event):
    ...     if isinstance(event, hcma.Note):
    ...         print("note:", event.text)
    >>> show(hcma.Note("the file repeats an edge"))
    note: the file repeats an edge
    """

    text: str


@dataclass(frozen=True)
class Stage(Event):
    """An engine starts on a graph, or on a piece that the reductions cut from it.

    Attributes
    ----------
    engine : str
        The name of the engine, such as "sat".
    vertices, edges : int
        The size of the graph or piece.

    Examples
    --------
    >>> import hcma
    >>> events = []
    >>> result = hcma.solve(hcma.read("instances/knight-8x8.hcp"), "sat", progress=events.append)
    >>> [event for event in events if isinstance(event, hcma.Stage)]
    [Stage(engine='sat', vertices=64, edges=168)]
    """

    engine: str
    vertices: int
    edges: int


@dataclass(frozen=True)
class Generation(Event):
    """The state of the memetic algorithm after a generation.

    Attributes
    ----------
    generation : int
        The number of the generation. Generation 0 is the state before the first recombination.
    best_cost : int
        The cost of the best tour in the population.
    conflicting_edges : int
        The steps of that tour that are not edges of the graph. A tour with none is a Hamiltonian cycle.
    active_edges : int
        The edges of the graph that sparsification has left on offer to LKH.

    Examples
    --------
    >>> import hcma
    >>> events = []
    >>> graph = hcma.read("instances/petersen.g6")
    >>> result = hcma.solve(graph, "guided", max_generations=1, progress=events.append)
    >>> [event.conflicting_edges for event in events if isinstance(event, hcma.Generation)]
    [1, 1]
    """

    generation: int
    best_cost: int
    conflicting_edges: int
    active_edges: int


@dataclass(frozen=True)
class Running(Event):
    """The engines that have a turn now. This event serves the status line, and is not public."""

    engines: tuple[str, ...]


@dataclass(frozen=True)
class Standing(Event):
    """The best answer of `longest` or `cover` so far, and the bound on it.

    This event serves the status line, and is not public.
    """

    unit: str
    best: int
    bound: int
