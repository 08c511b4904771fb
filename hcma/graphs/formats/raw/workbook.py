"""Excel's workbooks, through openpyxl. A sheet becomes delimited text, which is then read as any other."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from importlib import import_module
from itertools import groupby, islice
from typing import Any

from hcma.graphs.formats.reading import MOST_EXPANDED
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError, LimitError

_EDGE_SHEET = "edges|edge ?list|links|arcs"


def unpack(source: Source) -> None:
    """Make the sheet of edges the source's text. Its lines are the sheet's rows."""
    file = io.BytesIO()
    for block in source.binary():
        source.check_held(file.tell() + file.write(block))
    try:
        with zipfile.ZipFile(file) as archive, warnings.catch_warnings(action="ignore"):
            archive.getinfo("xl/workbook.xml")
            source.check_held(size := sum(member.file_size for member in archive.infolist()))
            source.expanded -= size  # a cell that the sheet lists is no expansion
            book = import_module("openpyxl").load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: "".join(_lines(source, sheet)) for sheet in book.worksheets}
    except InputError:
        raise
    except ImportError:
        raise source.error("a workbook needs openpyxl: pip install 'hcma[xlsx]', or save it as CSV") from None
    except Exception:  # openpyxl raises errors of many kinds
        raise source.error("this is a zip archive or a damaged .xlsx; unpack it, or save it as CSV") from None
    tables = [name for name, text in sheets.items() if "\t" in text]
    chosen = [name for name in tables if re.fullmatch(_EDGE_SHEET, name.strip().lower())] or tables
    if len(chosen) != 1:
        found = " and ".join(map(repr, chosen[:5])) or "none"
        raise source.error(f"expected one sheet of edges, and found {found}; name it Edges")
    source.read_as.append(f"xlsx sheet {chosen[0]!r}")
    source.text, source.magic, source.head, source.expanded = sheets.pop(chosen[0]), b"", b"", 0
    source.notes += [f"skipped the sheet {name!r}" for name, text in sheets.items() if text.strip()]


def _lines(source: Source, sheet: Any) -> Iterator[str]:
    sheet.reset_dimensions()  # some programs declare too few rows
    size = 0
    # openpyxl makes up every row and cell that the sheet leaves out.
    for filled, rows in groupby(sheet.iter_rows(values_only=True), bool):
        if filled:
            for row in rows:
                source.expand(len(row))
                yield (line := "\t".join(map(_cell, row)) + "\n")
                source.check_held(size := size + len(line))
        elif (gap := len(list(islice(rows, MOST_EXPANDED)))) < MOST_EXPANDED:
            source.expand(gap)
            yield "\n" * gap
        else:
            raise source.error(f"a row's number is past the limit of {gap:,}", kind=LimitError)


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;|{]| #', text) else text
