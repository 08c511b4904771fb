"""An open input file: its bytes, its text or its lines, and errors that point into it.

The file is read once, from start to end, so that a pipe works as well as a file on disk. `magic` and `head`
look at its beginning without losing it. After them, a reader uses just one of `binary`, `text` and `lines`.
"""

import os
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from copy import copy
from dataclasses import replace
from functools import cached_property
from io import BufferedIOBase
from itertools import accumulate, chain, islice
from typing import Any, TypeVar, cast

from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.context import MAX_IMPLIED_VALUES, ReadContext, Refusal
from hcma.graphs.formats.options import ReadOptions
from hcma.graphs.formats.raw import stream
from hcma.graphs.formats.reading import Labels
from hcma.runtime import limits
from hcma.runtime.errors import InputError, LimitError

Part = TypeVar("Part")

NO_FINAL_NEWLINE = "the last line has no line end, so check that the file is not truncated"

# The end of a file's name: the format's extension and then the compression's, of which either may be absent.
_EXTENSIONS = r"(?i)(?<=.)(\.(?:planar_code|neighbou?rs|adjacency|[a-z][a-z0-9]{0,7}))?(\.(gz|bz2|xz))?$"
_MENTION_OF_DIRECTION = re.compile(r"\b(?<!not )(directed|digraph)\b", re.I)
_LINE_OF_DATA = re.compile(rb"^[ \t]*+[^\s#].*\n", re.M)


class Source(ReadContext):
    """A file that is being read. Make one with `opened`.

    Attributes
    ----------
    name, extension
        The file's name without its extensions, and the format's extension in lower case.
    piped
        Whether the file cannot be read a second time.
    implied_values
        How many values the file has so far implied without listing them; see `count_implied`.
    record
        In a stream of graphs, the bytes that held the last graph.
    binary_header
        In a binary stream, the bytes that must precede the records. It is None if the records are lines.
    """

    DIRECTED_OPTION = "--directed"

    def __init__(self, file: BufferedIOBase, path: str, options: ReadOptions) -> None:
        file_name = os.path.basename(path)
        name = "stdin" if path == "-" else re.sub(_EXTENSIONS, "", file_name, count=1)
        super().__init__(options, name)

        extensions = file_name[len(name) + 1 :]
        self.path = "standard input" if path == "-" else path
        self.extension = extensions.partition(".")[0].lower()
        self.piped = not file.seekable()
        self.implied_values = 0
        self.record = b""
        self.binary_header: bytes | None = None

        self._file = file
        self._start = 0 if self.piped else file.tell()
        self._can_be_measured = not self.piped
        self._encoding_is_guessed = False
        self._bytes = self._decompressed()

    # The content

    @cached_property
    def magic(self) -> bytes:
        """The first few bytes, after decompression. Ask for them before anything else is read."""
        with self._naming_the_file():
            magic, self._bytes = stream.peek(self._bytes)
        return magic

    def binary(self) -> Iterator[bytes]:
        """Blocks of bytes as they arrive, decompressed and otherwise untouched."""
        with self._naming_the_file():
            yield from self._bytes

    @cached_property
    def head(self) -> bytes:
        """The start of the text, with at least one whole line that is neither blank nor a comment."""
        head = b""
        for block in self._text_blocks:
            head += block
            if len(head) >= stream.BLOCK or _LINE_OF_DATA.search(head):
                break
        return head

    @cached_property
    def text(self) -> str:
        """The whole text, with a newline character for every line end."""
        data = bytearray()
        for block in chain([self.head], self._text_blocks):
            data += block
            self.check_bytes_held(len(data))

        text, self._encoding_is_guessed = stream.decode(data)
        return text

    def whole_lines(self) -> Iterator[bytes]:
        """Blocks of whole lines as they arrive. The last block may lack its line end."""
        pending = bytearray()
        for block in chain([self.head], self._text_blocks):
            pending += block
            self.check_bytes_held(len(pending))
            if b"\n" in block:
                end = pending.rfind(b"\n") + 1
                yield bytes(memoryview(pending)[:end])
                pending = pending[end:]

        if pending:
            yield bytes(pending)

    def lines(self) -> Iterator[bytes]:
        """Each line with its line end. Few lines are held at once, so a stream may be of any length."""
        for block in self.whole_lines():
            yield from block.splitlines(keepends=True)

    def each_graph(self, parts: Iterable[Part]) -> Iterator[Part]:
        """Pass on the parts of the file that hold one graph each, and set `several`.

        In a pipe the second graph may be long in coming, so the first does not wait for it. Such a pipe is
        simply taken to hold several.
        """
        rest = iter(parts)
        may_have_to_wait = self.piped and not isinstance(parts, list)
        first_two = [] if may_have_to_wait else list(islice(rest, 2))
        self.several = len(first_two) != 1
        return chain(first_two, rest)

    def passed_on(self) -> bytes:
        """The last graph as the file holds it, for a command that filters a stream to write out."""
        if self.binary_header is None:
            return self.record + b"\n"

        header = self.binary_header
        self.binary_header = b""  # only the first graph needs it
        return header + self.record

    # Messages

    @property
    def reading(self) -> str:
        """How the file was read, such as "edgelist, columns 1 and 2"."""
        return ", ".join(self.read_as)

    def located(self, cause: str, line: int | None = None) -> str:
        if line:
            return f"{self.path}, line {line}: {cause}"
        return f"{self.path}: {cause}"

    def line_at(self, offset: int) -> int:
        """The number of the line that holds `text[offset]`."""
        return self.text.count("\n", 0, offset) + 1

    def last_line(self) -> int:
        """The number of the last line that is not blank."""
        return self.line_at(len(self.text.rstrip()))

    def line_of(self, name: str) -> int | None:
        found = re.search(rf"(?<![\w.]){re.escape(name)}(?![\w.])", self.text)
        return self.line_at(found.start()) if found else None

    def error_at(self, offset: int, cause: str) -> InputError:
        """An error on the line that holds `text[offset]`."""
        return self.error(cause, self.line_at(offset))

    def note_guessed_encoding(self, labels: Labels) -> None:
        """Add a note if the encoding was a guess, and the spelling of a label depends on it."""
        if not self._encoding_is_guessed or isinstance(labels, range):
            return
        for label in labels:
            if not str(label).isascii():
                self.notes.append(f"the file is not UTF-8, so names like {label!r} were read as Windows-1252")
                return

    def note_mention_of_direction(self, end: int) -> None:
        """Add a note if the text before this offset speaks of directions, where the format declares none."""
        mention = _MENTION_OF_DIRECTION.search(self.text, 0, end)
        if mention and not (self.directed or self.options.undirected):
            line = self.line_at(mention.start())
            self.notes.append(f"line {line} says {mention[0]!r}; only --directed reads the edges as arcs")

    # Trying other readings

    def copy_with(self, **options: Any) -> "Source":
        """A source with the same text and further options, on which no reader has yet left a trace."""
        other = copy(self)
        ReadContext.__init__(other, replace(self.options, **options), self.name)
        other.implied_values = 0
        return other

    def on_trial(self, option: str, value: object) -> "Source":
        """A copy with one more option, which hcma is trying and the user has not given."""
        trial = self.copy_with(**{option: value})
        trial.options_on_trial = {*self.options_on_trial, option}
        return trial

    def working_flags(self, option: str, value: object) -> list[str]:
        """Read the file again with this option, and give its flag if that yields a graph.

        If it leads to another doubt, the flag is joined with those that settle that doubt too.
        """
        flag = "--" + option.replace("_", "-")
        if value is not True:
            flag += " " + shlex.quote(str(value))

        try:
            next(graphs_in(self.on_trial(option, value)))
        except Refusal as refusal:
            return [f"{flag} {further}" for further in refusal.flags[:2]]
        except InputError:
            return []
        return [flag]

    # Limits

    def count_implied(self, values: int) -> None:
        """Call this before building values that the file implies and does not list, as a range does."""
        self.implied_values += values
        text_so_far = vars(self).get("text", "")  # asking for `self.text` would read it
        limit = MAX_IMPLIED_VALUES + len(text_so_far)
        if self.implied_values > limit:
            raise self.error(f"the file expands to more than its limit of {limit:,} values", kind=LimitError)

    def check_bytes_held(self, size: int) -> None:
        """Refuse to hold more than the limit in memory.

        A file on disk is measured once a sixteenth of the limit is held, so that one which is too long is
        refused before it fills the memory.
        """
        is_too_long = size > limits.MAX_BYTES
        if size > limits.MAX_BYTES // 16 and self._can_be_measured:
            self._can_be_measured = False
            is_too_long |= self._measures_over_limit()

        if is_too_long:
            cause = f"the text is longer than the limit of {limits.MAX_BYTES:,} bytes"
            raise self.error(cause, kind=LimitError)

    def _measures_over_limit(self) -> bool:
        """Whether the decompressed file is too long. This reads it from the start, and keeps none of it."""
        resume_at = self._file.tell()
        self._file.seek(self._start)
        with self._naming_the_file():
            sizes = accumulate(map(len, self._decompressed()))
            is_too_long = any(size > limits.MAX_BYTES for size in sizes)

        self._file.seek(resume_at)
        return is_too_long

    # The layers beneath the text

    def _decompressed(self) -> Iterator[bytes]:
        blocks = iter(lambda: self._file.read1(stream.BLOCK), b"")
        return stream.decompress(blocks)

    @cached_property
    def _text_blocks(self) -> Iterator[bytes]:
        with self._naming_the_file():
            yield from stream.unify_line_ends(stream.narrow_encoding(self._bytes))

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        """Put the file's path before the message of an error from the layers beneath."""
        try:
            yield
        except (InputError, OSError) as error:
            raise self.error(str(error)) from None


@contextmanager
def opened(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Iterator[Source]:
    """Open a file as a `Source`. The path "-" means standard input."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    path = os.fspath(path)
    if path == "-" and not hasattr(sys.stdin, "buffer"):
        raise InputError("cannot read standard input: there is none")

    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        except (OSError, ValueError) as error:
            cause = str(getattr(error, "strerror", error)).lower()
            raise InputError(f"cannot read {path}: {cause}") from None
        yield Source(cast(BufferedIOBase, file), path, options or ReadOptions())
