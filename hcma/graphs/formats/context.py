"""What a reader records as it works: its choices, its notes, the parts that it skipped, and its doubts.

A *doubt* arises where the input could be read in a second way that gives another graph. hcma does not
choose between the two. It refuses the input, and says how the user can settle the question.
"""

from collections.abc import Sequence
from typing import NamedTuple

from hcma.graphs.formats.options import ReadOptions
from hcma.runtime import limits
from hcma.runtime.errors import InputError, LimitError

# How many values a file may imply without listing them, as `node(1..1000)` does. This keeps a tiny file
# from filling the memory. It is a little over the 1,048,576 rows of an Excel sheet.
MAX_IMPLIED_VALUES = 1_100_000

_MAX_QUOTED_LENGTH = 40


class SkippedPart(NamedTuple):
    """A part of the input that the reader did not use."""

    description: str
    line: int | None
    words: Sequence[str]  # the gate looks among these for vertices and counts


class Refusal(InputError):
    """The error for a doubt. Each of `flags` was tried on the input, and gives a graph."""

    flags: Sequence[str] = ()


class ReadContext:
    """The state of reading one input. This class serves Python objects, and `Source` extends it to files.

    Attributes
    ----------
    read_as
        The format's name, and then whatever else the reader chose, such as the columns.
    notes, skipped
        The notes and the skipped parts of the graph that is being read. The gate empties both.
    several
        Whether the input may hold more than one graph.
    options_on_trial
        The options that the user did not give, and that hcma is trying before it recommends them.
    """

    DIRECTED_OPTION = "directed=True"  # as messages spell it

    def __init__(self, options: ReadOptions, name: str = "") -> None:
        self.options = options
        self.directed = options.directed
        self.name = name
        self.read_as: list[str] = []
        self.notes: list[str] = []
        self.skipped: list[SkippedPart] = []
        self.several = False
        self.options_on_trial: set[str] = set()

    def skip(self, part: str, line: int | None = None, words: Sequence[str] = (), note: bool = True) -> None:
        """Record that a part was left unread, and tell the user so unless `note` is false."""
        if note:
            self.notes.append(f"skipped {part}")
        self.skipped.append(SkippedPart(part, line, words))

    def doubt(self, cause: str, line: int | None = None, edit: str = "", **choices: Sequence[object]) -> None:
        """Refuse the input because a second reading fits, unless the user has settled the question.

        Each keyword in `choices` is a reading option that settles it, with the values to recommend. If the
        user has given one of these options, this returns, and the reader carries on. So `columns=[]` means
        that the option `columns` overrules the doubt, but that the message does not recommend it. `edit` says
        how to settle the question by changing the input.

        Without `choices`, naming the format overrules the doubt. That is not recommended in the message,
        since it selects one of the two readings and no flag selects the other.
        """
        choices = choices or {"format": []}
        if any(self._is_settled_by(option, values) for option, values in choices.items()):
            return

        flags = []
        for option, values in choices.items():
            for value in values:
                flags += self.working_flags(option, value)

        remedies = [edit] if edit else []
        if flags:
            remedies.append(f"pass {' or '.join(flags)}")
        message = f"{cause}; {', or '.join(remedies)}" if remedies else cause

        refusal = Refusal(self.located(message, line))
        refusal.flags = flags
        raise refusal

    def doubt_direction(self, cause: str, line: int | None = None, edit: str = "") -> None:
        """Refuse the input because its pairs may be edges or arcs, unless the user has said which."""
        self.doubt(cause, line, edit, directed=[True], undirected=[True])

    def _is_settled_by(self, option: str, recommended: Sequence[object]) -> bool:
        """Whether this option has been given, and so settles a doubt.

        An option that hcma is only trying counts just for a doubt that recommends it. Otherwise it would seem
        to work because it had silenced some other doubt.
        """
        is_given = getattr(self.options, option) is not getattr(ReadOptions, option)
        return is_given and (bool(recommended) or option not in self.options_on_trial)

    def working_flags(self, option: str, value: object) -> list[str]:
        """The option as the user would write it, in a list that is empty if the option would not help."""
        return [self.DIRECTED_OPTION] if option == "directed" else []

    def located(self, cause: str, line: int | None = None) -> str:
        """A message that says where the fault is. A Python object has no file or line to name."""
        return cause

    def error(self, cause: str, line: int | None = None, kind: type[InputError] = InputError) -> InputError:
        """An error to raise, whose message says where the fault is."""
        return kind(self.located(cause, line))

    def line_of(self, name: str) -> int | None:
        """The first line that has this name as a whole word, if the input has lines."""
        return None

    def check_size(self, vertices: int, edges: int = 0, line: int | None = None) -> None:
        """Refuse a graph that is over hcma's limits. Call this before building its arrays."""
        try:
            limits.check_size(vertices, edges)
        except LimitError as error:
            raise self.error(str(error), line, LimitError) from None

    def check_matrix_size(self, rows: int, line: int) -> None:
        """Refuse a full matrix that is over hcma's limit."""
        if rows > limits.MAX_MATRIX_VERTICES:
            raise self.error(f"a matrix has at most {limits.MAX_MATRIX_VERTICES:,} rows", line, LimitError)


def quoted(text: str) -> str:
    """A piece of the input in quotes, short enough for a message."""
    text = text.strip()
    if len(text) > _MAX_QUOTED_LENGTH:
        text = text[:_MAX_QUOTED_LENGTH] + "..."
    return repr(text)
