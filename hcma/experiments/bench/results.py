"""Results files: one row of JSON on each line. A file only grows, and several campaigns may share it.

A run may have more than one row. The first counts, unless it is a crash: a crash may come from a full disk or
a broken program, so the run is tried again, and its later row takes the place of the crash.
"""

import codecs
import fcntl
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import BinaryIO

from hcma.experiments.bench.row import FORMAT, Row
from hcma.graphs.formats.source import opened
from hcma.runtime.errors import InputError
from hcma.runtime.messages import counted
from hcma.runtime.output import check_writable, is_standard_output

_ROW_START = b'{"format":"%s"' % FORMAT.encode()
_PADDING = b" \t\r\n\x1a"  # the last is the end-of-file mark that some Windows programs add


def read_results(paths: Sequence[str], note: Callable[[str], None]) -> list[Row]:
    """Return the row that counts for each run, without its cycle."""
    rows: dict[str, Row] = {}
    repeats = 0
    for path in paths:
        with opened(path) as source:
            for number, line in enumerate(source.lines(), 1):
                if _is_cut_short(line, follows_rows=bool(rows)):
                    note(f"{path}, line {number}: ignored a row that was cut short")
                    continue

                row = _parse(line, path, number)
                if row is not None and not _keep(row, rows):
                    repeats += 1

    if repeats:
        note(f"ignored {counted(repeats, 'later row')} of runs that appear twice")
    if not rows:
        raise InputError(f"no results in {', '.join(paths)}")
    return list(rows.values())


class ResultsFile:
    """Appends whole rows under a lock, and follows what other campaigns append.

    `rows` holds the row that counts for each run that has been read so far, without its cycle.
    """

    def __init__(self, path: str) -> None:
        check_writable(path)
        if is_standard_output(path) or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(f"cannot keep results in {path}: a campaign resumes from a regular file")
        if path.endswith((".gz", ".bz2", ".xz")):
            raise InputError(f"cannot add results to a compressed file: {path}")

        self._path = path
        self._start_over(inode=0)
        self.finished()  # a file of another kind is refused before any work is done

    def finished(self) -> set[str]:
        """Read what is new in the file, and return the runs that need not be made again."""
        if os.path.exists(self._path):
            with self._locked() as file:
                self._catch_up(file)
        return self._finished

    def add(self, row: Row) -> None:
        """Append a row, unless its run is finished or has already crashed for the same reason."""
        with self._locked() as file:
            self._catch_up(file)
            stored = self.rows.get(row.run)
            is_same_crash = stored is not None and (stored.status, stored.reason) == (row.status, row.reason)
            if row.run in self._finished or is_same_crash:
                return

            unwritten = row.to_line()
            while unwritten:
                written = os.write(file.fileno(), unwritten)
                unwritten = unwritten[written:]
            os.fsync(file.fileno())
            self._catch_up(file)

    def _start_over(self, inode: int) -> None:
        self.rows: dict[str, Row] = {}
        self._finished: set[str] = set()
        self._inode = inode
        self._bytes_read = 0
        self._lines_read = 0

    @contextmanager
    def _locked(self) -> Iterator[BinaryIO]:
        try:
            with open(self._path, "a+b") as file:
                fcntl.lockf(file, fcntl.LOCK_EX)
                yield file
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise InputError(f"cannot write {self._path}: {cause}") from None

    def _catch_up(self, file: BinaryIO) -> None:
        """Read the locked file to its end, and make it end with a whole line."""
        status = os.fstat(file.fileno())
        if status.st_ino != self._inode or status.st_size < self._bytes_read:  # someone has replaced it
            self._start_over(status.st_ino)

        # The buffer of `file` would not show what `os.write` has appended, so each reading has its own.
        with open(file.fileno(), "rb", closefd=False) as reader:
            reader.seek(self._bytes_read)
            for line in reader:
                if _is_cut_short(line, follows_rows=bool(self.rows)):
                    # Its writer must be dead, because we hold the lock.
                    os.ftruncate(file.fileno(), self._bytes_read)
                    break

                self._take(line)
                if not line.endswith(b"\n"):
                    self._bytes_read += os.write(file.fileno(), b"\n")
                    break

    def _take(self, line: bytes) -> None:
        if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise InputError(f"cannot add results to {self._path}, which is in UTF-16: save it as UTF-8")

        row = _parse(line, self._path, self._lines_read + 1)
        if row is not None and _keep(row, self.rows) and row.status != "crashed":
            self._finished.add(row.run)
        self._bytes_read += len(line)
        self._lines_read += 1


def _keep(row: Row, rows: dict[str, Row]) -> bool:
    """Put `row` into `rows` if it counts, and say whether it does."""
    earlier = rows.get(row.run)
    if earlier is not None and earlier.status != "crashed":
        return False
    rows[row.run] = replace(row, cycle=None)
    return True


def _parse(line: bytes, path: str, number: int) -> Row | None:
    """Return the row on a line, or None if the line is blank."""
    content = line.removeprefix(codecs.BOM_UTF8).strip(_PADDING)
    if not content:
        return None

    place = f"{path}, line {number}"
    try:
        values = json.loads(content.decode())
    except UnicodeDecodeError:
        raise InputError(f"{place}: the text is not UTF-8") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{place}: this is not one whole row of JSON, as 'hcma bench' writes on each line"
        ) from None

    try:
        return Row.from_json(values)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _is_cut_short(line: bytes, follows_rows: bool) -> bool:
    """Whether this line ends the file, and is only the start of a row."""
    if line.endswith(b"\n") or b"\r" in line:
        return False

    # Such a line gets removed. So if it is the first of its file, it must be unmistakably ours.
    expected = b"{" if follows_rows else _ROW_START
    beginning = line.rstrip(b"\0")[: len(expected)]  # after a power cut, zeros may follow the text
    if not expected.startswith(beginning):
        return False

    try:
        json.loads(line.decode())
    except (ValueError, RecursionError):
        return True
    return False
