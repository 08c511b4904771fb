"""What the questions other than `solve` share: a context to search in, and the type of a list of edges."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager

from hcma.core.protocol import Context
from hcma.core.settings import Settings
from hcma.runtime import compiling
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.events import Event

Edges = Iterable[Iterable[Hashable]]  # pairs of the user's labels, as `require` and `forbid` take them


@contextmanager
def searching(settings: Settings, emit: Callable[[Event], None] = lambda event: None) -> Iterator[Context]:
    """Start the time limit and give a context. Processes that the search starts end with the block."""
    with Children() as children:
        context = Context(settings, Deadline.after(settings.time_limit), settings.seed, children, emit)
        with compiling.announced(context.note):
            yield context
