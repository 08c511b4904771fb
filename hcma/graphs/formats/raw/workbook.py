"""Excel's workbooks, read with openpyxl. A sheet becomes tab-separated text, which is read like any other."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from importlib import import_module
from itertools import groupby, islice
from typing import Any

from hcma.graphs.formats.context import MAX_IMPLIED_VALUES
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError, LimitError

_EDGE_SHEET_NAME = re.compile("edges|edge ?list|links|arcs")
_NEEDS_QUOTES = re.compile(r'[",;|{]| #')


def unpack(source: Source) -> None:
    """Make the workbook's sheet of edges the source's text. Line k of the text is row k of the sheet."""
    sheets = _read_sheets(source)
    chosen = _sheet_of_edges(source, sheets)

    source.read_as.append(f"xlsx sheet {chosen!r}")
    source.text = sheets.pop(chosen)
    source.magic = b""
    source.head = b""
    source.implied_values = 0

    for name, text in sheets.items():
        if text.strip():
            source.notes.append(f"skipped the sheet {name!r}")


def _read_sheets(source: Source) -> dict[str, str]:
    """The text of each sheet, by the sheet's name."""
    file = io.BytesIO()
    for block in source.binary():
        file.write(block)
        source.check_bytes_held(file.tell())

    try:
        with zipfile.ZipFile(file) as archive, warnings.catch_warnings(action="ignore"):
            archive.getinfo("xl/workbook.xml")  # this fails for any other zip archive
            unpacked_size = sum(member.file_size for member in archive.infolist())
            source.check_bytes_held(unpacked_size)

            # `_lines` counts every cell as implied, even one that the file really lists. To make up for that,
            # the count starts below zero, by one for each byte of the file.
            source.implied_values -= unpacked_size
            book = import_module("openpyxl").load_workbook(file, read_only=True, data_only=True)
            return {sheet.title: "".join(_lines(source, sheet)) for sheet in book.worksheets}
    except InputError:
        raise
    except ImportError:
        raise source.error("a workbook needs openpyxl: pip install 'hcma[xlsx]', or save it as CSV") from None
    except Exception:  # openpyxl raises errors of many kinds
        raise source.error("this is a zip archive or a damaged .xlsx; unpack it, or save it as CSV") from None


def _sheet_of_edges(source: Source, sheets: dict[str, str]) -> str:
    """The name of the only sheet with several columns, or of the one that is called Edges or the like."""
    tables = [name for name, text in sheets.items() if "\t" in text]
    called_edges = [name for name in tables if _EDGE_SHEET_NAME.fullmatch(name.strip().lower())]

    candidates = called_edges or tables
    if len(candidates) != 1:
        found = " and ".join(map(repr, candidates[:5])) or "none"
        raise source.error(f"expected one sheet of edges, and found {found}; name it Edges")
    return candidates[0]


def _lines(source: Source, sheet: Any) -> Iterator[str]:
    """The sheet's rows as text. openpyxl makes up the rows and cells that a file omits, so they count."""
    sheet.reset_dimensions()  # some programs declare too few rows
    size = 0
    for has_cells, rows in groupby(sheet.iter_rows(values_only=True), bool):
        if has_cells:
            for row in rows:
                source.count_implied(len(row))
                line = "\t".join(map(_cell_text, row)) + "\n"
                size += len(line)
                source.check_bytes_held(size)
                yield line
        else:
            empty_rows = len(list(islice(rows, MAX_IMPLIED_VALUES)))
            if empty_rows == MAX_IMPLIED_VALUES:
                raise source.error(f"a row's number is past the limit of {empty_rows:,}", kind=LimitError)
            source.count_implied(empty_rows)
            yield "\n" * empty_rows


def _cell_text(value: object) -> str:
    """A cell on one line, in quotes if it has a character that could be taken for a delimiter."""
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)

    text = " ".join(str(value).split())
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
