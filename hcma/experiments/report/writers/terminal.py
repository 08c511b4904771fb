"""Tables as aligned plain text. A cell is never cut or wrapped, so that a table can be pasted or searched."""

import shutil
import textwrap
from collections.abc import Sequence

from rich.cells import cell_len

from hcma.experiments.report.table import Line, Table
from hcma.runtime.messages import plain

WIDEST_CAPTION = 100


def to_text(tables: Sequence[Table]) -> str:
    return "\n".join(map(_table, tables))


def column_widths(lines: Sequence[Line]) -> list[int]:
    """The width of each column on a screen, where some characters take two places."""
    return [max(map(cell_len, column)) for column in zip(*lines, strict=True)]


def padded(line: Line, widths: Sequence[int], text_columns: int) -> list[str]:
    """Fill the cells to their widths, with text to the left and numbers to the right."""
    cells = []
    for index, (cell, width) in enumerate(zip(line, widths, strict=True)):
        gap = " " * (width - cell_len(cell))
        cells.append(cell + gap if index < text_columns else gap + cell)
    return cells


def _table(table: Table) -> str:
    """The title, each block with a rule below it, and the caption."""
    blocks = [[list(map(plain, line)) for line in block] for block in [[table.header], *table.blocks]]
    widths = column_widths([line for block in blocks for line in block])
    rule = "  ".join("-" * width for width in widths)

    text = [plain(table.title)]
    for block in blocks:
        text += ["  ".join(padded(line, widths, table.text_columns)).rstrip() for line in block]
        text.append(rule)

    caption_width = min(WIDEST_CAPTION, shutil.get_terminal_size().columns)
    text += textwrap.wrap(plain(table.caption), caption_width)
    return "\n".join(text) + "\n"
