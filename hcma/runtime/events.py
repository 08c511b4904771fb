"""What a search tells its progress callback. Later releases may add kinds and fields."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Event:
    """The base of all events."""


@dataclass(frozen=True)
class Note(Event):
    """Something that the user should read: a replaced LKH keyword, a missing engine, a compilation."""

    text: str


@dataclass(frozen=True)
class Stage(Event):
    """An engine starts on a graph, or on a piece of it."""

    engine: str
    vertices: int
    edges: int


@dataclass(frozen=True)
class Generation(Event):
    """The memetic algorithm's state after a generation; generation 0 is the initial sparsification."""

    generation: int
    best_cost: int
    conflicting_edges: int
    active_edges: int


@dataclass(frozen=True)
class Running(Event):
    """The engines that have a turn now. This is for the status line, and is not public."""

    engines: tuple[str, ...]


@dataclass(frozen=True)
class Standing(Event):
    """The best answer of `longest` or `cover`, and its bound. This too is only for the status line."""

    unit: str
    best: int
    bound: int
