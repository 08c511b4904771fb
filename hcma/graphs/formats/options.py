"""The options for reading a file. The library's keywords and the command line's flags both come from here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from hcma.graphs.formats.catalogue import FORMATS
from hcma.runtime.errors import InputError

# Two columns of a table, as "from,to" or as a pair. Each is a name in the header, or a number from 1.
Columns = str | Sequence[str | int]


def _flag(default: object, kind: type, metavar: str | None, help: str) -> Any:
    """A field with what the command line needs to make a flag of it."""
    return field(default=default, metadata={"kind": kind, "metavar": metavar, "help": help})


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user says about a file. `hcma.read` documents each field."""

    format: str | None = _flag(None, str, "F", f"By default the content decides. {', '.join(FORMATS)}.")
    columns: Columns | None = _flag(  # noqa: RUF009
        None, str, "A,B", "The two columns of vertices in a table or in records: names, or numbers from 1."
    )
    directed: bool = _flag(False, bool, None, "Read each pair u v as an arc from u to v.")
    undirected: bool = _flag(False, bool, None, "Drop all directions, even those that the file declares.")
    edge_weight: int | None = _flag(None, int, "W", "In a TSP or ATSP matrix, the weight that means an edge.")
    predicate: str | None = _flag(None, str, "NAME", "Among ASP facts, the predicate that holds the edges.")

    def __post_init__(self) -> None:
        if self.format and str(self.format).lower() not in FORMATS:
            raise InputError(f"unknown format {self.format!r}; the formats are {', '.join(FORMATS)}")
        if not isinstance(self.edge_weight, Integral | None) or not isinstance(self.predicate, str | None):
            raise InputError("edge_weight must be a whole number, and predicate a name")
        if self.directed and self.undirected:
            raise InputError("--directed and --undirected contradict each other; pass one of them")

        # The class is frozen, so plain assignment would fail.
        object.__setattr__(self, "directed", bool(self.directed))
        object.__setattr__(self, "undirected", bool(self.undirected))
        object.__setattr__(self, "format", self.format.lower() if self.format else None)

    def two_columns(self) -> tuple[str, str] | None:
        """The two names or numbers in `columns`, as text, or None if the user chose no columns."""
        columns = self.columns
        if columns is None:
            return None

        parts = columns.split(",") if isinstance(columns, str) else columns
        names = [str(part).strip() for part in parts] if isinstance(parts, Sequence) else []
        if len(names) != 2 or not all(names) or names[0] == names[1]:
            raise InputError(f"--columns takes two different names or numbers, like from,to; not {columns!r}")
        return names[0], names[1]
