"""What a reader hands to the gate: a `Reading` for each graph, and an `Account` of how it came by them."""

from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from hcma.graphs.formats.options import ReadOptions
from hcma.runtime import limits
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.errors import InputError, LimitError

MOST_EXPANDED = 1_100_000  # values that a file may stand for without listing; a sheet has 1,048,576 rows

Labels = Sequence[Hashable]
Shape = Literal["edges", "lists", "matrix"]  # the last two may give an edge at both of its ends


class Reading(NamedTuple):
    labels: Labels
    pairs: Ints  # of places among the labels
    arcs: bool | Bools | None = None  # what the input declares, for all pairs or for each
    shape: Shape = "edges"
    guessed: bool = False  # whether it took a guess to say which part holds the edges
    order: tuple[int, int | None] | None = None  # a declared number of vertices, and its line
    forced: ArrayLike = ()
    place: int | None = None  # its line or number, in a file of several graphs


class Unread(NamedTuple):
    part: str
    line: int | None
    words: Sequence[str]


class Refusal(InputError):
    """A second reading fits. Each of the `flags` was tried, and gives a graph."""

    flags: Sequence[str] = ()


class Account:
    """This serves Python's objects as it is. For files there is `Source`."""

    DIRECTED = "directed=True"

    def __init__(self, options: ReadOptions, name: str = "") -> None:
        self.options, self.directed, self.name = options, options.directed, name
        self.read_as: list[str] = []  # the format, then what else the reader chose
        self.notes: list[str] = []  # for the next graph
        self.unread: list[Unread] = []
        self.several = False  # whether more than one graph may come

    def skip(self, part: str, line: int | None = None, words: Sequence[str] = (), note: bool = True) -> None:
        """Leave a part unread. The gate looks among its `words` for vertices."""
        self.notes += [f"skipped {part}"] * note
        self.unread.append(Unread(part, line, words))

    def doubt(self, cause: str, line: int | None = None, edit: str = "", **choices: Sequence[object]) -> None:
        """A second reading fits, so refuse, unless the user has given one of the options in `choices`.

        These hold the values that may settle it; by default, the format that is being read. `edit` says how
        to settle it in the input itself.
        """
        tail, choices = " to read it as it stands" * (not choices), choices or {"format": self.read_as[:1]}
        if all(getattr(self.options, name) is getattr(ReadOptions, name) for name in choices):
            flags = [flag for name in choices for value in choices[name] for flag in self.tried(name, value)]
            fixes = filter(None, [edit, f"pass {' or '.join(flags)}{tail}" * bool(flags)])
            error = self.error("; ".join(filter(None, [cause, ", or ".join(fixes)])), line, Refusal)
            error.flags = flags  # type: ignore[attr-defined]
            raise error

    def tried(self, option: str, value: object) -> list[str]:
        """The option as the user would write it, if it then gives a graph."""
        return [self.DIRECTED] * (option == "directed")

    def error(self, cause: str, line: int | None = None, kind: type[InputError] = InputError) -> InputError:
        return kind(cause)

    def line_of(self, name: str) -> int | None:
        return None

    def check_size(self, vertices: int, edges: int = 0, line: int | None = None) -> None:
        try:
            limits.check_size(vertices, edges)
        except LimitError as error:
            raise self.error(str(error), line, LimitError) from None

    def check_matrix(self, rows: int, line: int) -> None:
        if rows > limits.MAX_MATRIX_VERTICES:
            raise self.error(f"a matrix has at most {limits.MAX_MATRIX_VERTICES:,} rows", line, LimitError)


def quoted(text: str) -> str:
    """A piece of the input, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")
