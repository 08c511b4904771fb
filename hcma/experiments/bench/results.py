"""Results files: JSON Lines that only grow, and that several campaigns may share."""

import codecs
import fcntl
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from hcma.experiments.bench.row import FORMAT, Row
from hcma.graphs.formats.source import opened
from hcma.runtime.errors import InputError
from hcma.runtime.output import check_writable, is_standard_output

_ROW_START = b'{"format":"%s"' % FORMAT.encode()


def read_results(paths: Sequence[str], note: Callable[[str], None]) -> list[Row]:
    """The first row of each run, without its cycle."""
    rows: dict[str, Row] = {}
    repeats = 0
    for path in paths:
        with opened(path) as source:
            for number, line in enumerate(source.lines(), 1):
                if _is_torn(line, bool(rows)):
                    note(f"{path}, line {number}: ignored a row that was cut short")
                elif row := _parse(line, path, number):
                    repeats += row.run in rows
                    rows.setdefault(row.run, replace(row, cycle=None))
    if repeats:
        note(f"ignored {repeats:,} later {'rows' if repeats > 1 else 'row'} of runs that appear twice")
    if not rows:
        raise InputError(f"no results in {', '.join(paths)}")
    return list(rows.values())


class ResultsFile:
    """Appends whole rows under a lock, and follows what other campaigns append."""

    def __init__(self, path: str) -> None:
        check_writable(path)
        if is_standard_output(path) or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(f"cannot keep results in {path}: a campaign resumes from a regular file")
        if path.endswith((".gz", ".bz2", ".xz")):
            raise InputError(f"cannot add results to a compressed file: {path}")
        self._path = path
        self._runs: set[str] = set()
        self.releases: set[str] = set()  # of hcma, in the rows that have been read
        self._inode = self._offset = self._lines = 0

    def finished(self) -> set[str]:
        """The runs that have a row by now."""
        if os.path.exists(self._path):
            with self._up_to_date():
                pass
        return self._runs

    def add(self, row: Row) -> None:
        with self._up_to_date() as descriptor:
            if row.run not in self._runs:
                line = row.to_line()
                while line:
                    line = line[os.write(descriptor, line) :]
                os.fsync(descriptor)

    @contextmanager
    def _up_to_date(self) -> Iterator[int]:
        """The file, locked, read to its end, and ending in a whole line."""
        try:
            with open(self._path, "a+b") as file:
                fcntl.lockf(file, fcntl.LOCK_EX)
                status = os.fstat(file.fileno())
                if status.st_ino != self._inode or status.st_size < self._offset:  # someone replaced it
                    self._runs, self._inode, self._offset, self._lines = set(), status.st_ino, 0, 0
                file.seek(self._offset)
                for line in file:
                    if _is_torn(line, bool(self._runs)):  # its writer is dead, since we hold the lock
                        os.ftruncate(file.fileno(), self._offset)
                        break
                    self._take(line)
                    if not line.endswith(b"\n"):
                        self._offset += os.write(file.fileno(), b"\n")
                        break
                yield file.fileno()
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {(error.strerror or str(error)).lower()}") from None

    def _take(self, line: bytes) -> None:
        if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise InputError(f"cannot add results to {self._path}, which is in UTF-16: save it as UTF-8")
        if row := _parse(line, self._path, self._lines + 1):
            self._runs.add(row.run)
            self.releases.add(row.hcma)
        self._offset += len(line)
        self._lines += 1


def _parse(line: bytes, path: str, number: int) -> Row | None:
    if not (line := line.removeprefix(codecs.BOM_UTF8).strip(b" \t\r\n\x1a")):
        return None
    try:
        values = json.loads(line.decode())
    except UnicodeDecodeError:
        cause = "the text is not UTF-8"
    except (ValueError, RecursionError):
        cause = "this is not one whole row of JSON, as 'hcma bench' writes on each line"
    else:
        try:
            return Row.from_json(values)
        except ValueError as error:
            cause = str(error)
    raise InputError(f"{path}, line {number}: {cause}")


def _is_torn(line: bytes, after_rows: bool) -> bool:
    """Whether this is the start of a row, and ends the file. After a power cut, zeros may follow it."""
    # A torn line gets removed, so the first of a file must be unmistakably ours.
    start = b"{" if after_rows else _ROW_START
    if line.endswith(b"\n") or b"\r" in line or not start.startswith(line.rstrip(b"\0")[: len(start)]):
        return False
    try:
        json.loads(line.decode())
    except (ValueError, RecursionError):
        return True
    return False
