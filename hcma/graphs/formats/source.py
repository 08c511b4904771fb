"""An open input file: its text, whole or line by line, and messages that point into it."""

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
from hcma.graphs.formats.options import ReadOptions
from hcma.graphs.formats.raw import stream
from hcma.graphs.formats.reading import MOST_EXPANDED, Account, Labels, Refusal
from hcma.runtime import limits
from hcma.runtime.errors import InputError, LimitError

Part = TypeVar("Part")

MAY_BE_CUT = "the last line has no line end, so check that the file is not truncated"

_EXTENSIONS = r"(?i)(?<=.)(\.(?:planar_code|neighbou?rs|adjacency|[a-z][a-z0-9]{0,7}))?(\.(gz|bz2|xz))?$"


class Source(Account):
    DIRECTED = "--directed"

    def __init__(self, file: BufferedIOBase, path: str, options: ReadOptions) -> None:
        name = "stdin" if path == "-" else re.sub(_EXTENSIONS, "", os.path.basename(path), count=1)
        super().__init__(options, name)
        self.path = "standard input" if path == "-" else path
        self.extension = os.path.basename(path)[len(name) + 1 :].partition(".")[0].lower()
        self.piped, self.expanded = not file.seekable(), 0
        self.record = b""  # the line that held the last graph, in the formats that have one graph a line
        self.binary_header: bytes | None = None  # what must precede the records, if they are not lines
        self._code_page_guessed = False
        self._file = file
        self._unmeasured_from = None if self.piped else file.tell()
        self._bytes = self._decompressed()

    @cached_property
    def magic(self) -> bytes:
        """The first few bytes, after decompression. Ask before anything else is read."""
        with self._blamed():
            magic, self._bytes = stream.peek(self._bytes)
        return magic

    def binary(self) -> Iterator[bytes]:
        """Blocks as they arrive, decompressed and otherwise untouched. This rules out reading text."""
        with self._blamed():
            yield from self._bytes

    @cached_property
    def _blocks(self) -> Iterator[bytes]:
        with self._blamed():
            yield from stream.with_newlines(stream.narrowed(self._bytes))

    @cached_property
    def head(self) -> bytes:
        """What has arrived once there is a whole line that is neither blank nor a comment."""
        head = b""
        for block in self._blocks:
            head += block
            if len(head) >= stream.BLOCK or re.search(rb"^[ \t]*+[^\s#].*\n", head, re.M):
                break
        return head

    @cached_property
    def text(self) -> str:
        data = bytearray()
        for block in chain([self.head], self._blocks):
            data += block
            self.check_held(len(data))
        text, self._code_page_guessed = stream.decoded(data)
        return text

    def whole_lines(self) -> Iterator[bytes]:
        """Blocks that end at a line's end, as they arrive, and then the last line if it has none."""
        pending = bytearray()
        for block in chain([self.head], self._blocks):
            pending += block
            self.check_held(len(pending))
            if b"\n" in block:
                end = pending.rfind(b"\n") + 1
                yield bytes(memoryview(pending)[:end])
                pending = pending[end:]
        if pending:
            yield bytes(pending)

    def lines(self) -> Iterator[bytes]:
        """Each line with its end. Few are held, so a stream may be of any length."""
        return (line for block in self.whole_lines() for line in block.splitlines(keepends=True))

    def passed_on(self) -> bytes:
        """The last graph as the file holds it, for a filter to write out."""
        if self.binary_header is None:
            return self.record + b"\n"
        header, self.binary_header = self.binary_header, b""
        return header + self.record

    @property
    def reading(self) -> str:
        """How the file was read, for people."""
        return ", ".join(self.read_as)

    def error(self, cause: str, line: int | None = None, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error_at(self, offset: int, cause: str) -> InputError:
        return self.error(cause, self.line_at(offset))

    def line_of(self, name: str) -> int | None:
        found = re.search(rf"(?<![\w.]){re.escape(name)}(?![\w.])", self.text)
        return found and self.line_at(found.start())

    def expand(self, values: int) -> None:
        """Call this before building values that the file stands for, and does not list."""
        self.expanded += values
        if self.expanded > (most := MOST_EXPANDED + len(vars(self).get("text", ""))):
            raise self.error(f"the file expands to more than its limit of {most:,} values", kind=LimitError)

    def each(self, parts: Iterable[Part]) -> Iterator[Part]:
        """The parts of a file that hold a graph each. In a pipe, the first does not wait for a second."""
        rest = iter(parts)
        ahead = [] if self.piped and not isinstance(parts, list) else list(islice(rest, 2))
        self.several = len(ahead) != 1
        return chain(ahead, rest)

    def again(self, **options: Any) -> "Source":
        """The same text, to be read afresh with further options."""
        other = copy(self)
        Account.__init__(other, replace(self.options, **options), self.name)
        other.expanded = 0
        return other

    def tried(self, option: str, value: object) -> list[str]:
        flag = f"--{option.replace('_', '-')}" + f" {shlex.quote(str(value))}" * (value is not True)
        try:
            next(graphs_in(self.again(**{option: value})))
        except InputError as error:
            return [f"{flag} {more}" for more in error.flags[:1]] if isinstance(error, Refusal) else []
        return [flag]

    def note_code_page(self, labels: Labels) -> None:
        if self._code_page_guessed and not isinstance(labels, range):
            for odd in islice((label for label in labels if not str(label).isascii()), 1):
                self.notes.append(f"the file is not UTF-8, so names like {odd!r} were read as Windows-1252")

    def _decompressed(self) -> Iterator[bytes]:
        return stream.decompressed(iter(lambda: self._file.read1(stream.BLOCK), b""))

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except (InputError, OSError) as error:
            raise self.error(str(error)) from None

    def check_held(self, size: int) -> None:
        """Before much is held in memory, a file that can be read twice is measured without keeping it."""
        if size > limits.MAX_BYTES // 16 and self._unmeasured_from is not None:
            resume = self._file.tell()
            self._file.seek(self._unmeasured_from)
            with self._blamed():
                sizes = accumulate(map(len, self._decompressed()))
                size = next((k for k in sizes if k > limits.MAX_BYTES), size)
            self._file.seek(resume)
            self._unmeasured_from = None
        if size > limits.MAX_BYTES:
            cause = f"the text is longer than the limit of {limits.MAX_BYTES:,} bytes"
            raise self.error(cause, kind=LimitError)


@contextmanager
def opened(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Iterator[Source]:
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
