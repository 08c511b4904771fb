"""The answer to one question about one graph."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from hcma.core.protocol import Status


@dataclass(frozen=True, kw_only=True)
class Result:
    """`cycle` holds the graph's own labels, each once, and is verified. If `path` is set, it is a path.

    `best_tour` is the cycle, or else the order of all vertices with the fewest `conflicting_edges`, which are
    steps that the graph lacks. Both are None if no search held a tour.

    `statistics` is for reading and plotting: its keys may change between releases.
    """

    name: str
    vertices: int
    edges: int
    status: Status
    cycle: list[Hashable] | None = field(repr=False)
    reason: str
    solved_by: list[str]
    seconds: float  # of the search; compiling and loading kernels is in statistics["ms_on_kernels"]
    seed: int
    generations: int
    lkh_calls: int
    strategy: str
    path: bool
    directed: bool
    notes: list[str]
    statistics: dict[str, int]
    stage: str = ""
    best_tour: list[Hashable] | None = field(default=None, repr=False)
    conflicting_edges: int | None = None
    certificate: dict[str, Any] | None = field(default=None, repr=False)  # ready for `json.dump`

    def __post_init__(self) -> None:
        if self.cycle is not None:
            object.__setattr__(self, "best_tour", self.cycle)
            object.__setattr__(self, "conflicting_edges", 0)

    def to_dict(self) -> dict[str, Any]:
        """The fields, as `hcma run --json` prints them: all but the certificate."""
        return {name: value for name, value in vars(self).items() if name != "certificate"}
