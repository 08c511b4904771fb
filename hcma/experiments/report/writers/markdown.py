"""Tables in GitHub's Markdown, aligned so that the source can be read too."""

import re
from collections.abc import Sequence

from hcma.experiments.report.table import Table
from hcma.experiments.report.writers.terminal import column_widths, padded
from hcma.runtime.messages import plain

# An underscore between two letters or digits, as in MOVE_TYPE, means nothing to Markdown.
_MARKUP = re.compile(r"[\\`*\[\]<|~$&]|(?<![^\W_])_|_(?![^\W_])")
_NARROWEST_COLUMN = 3


def to_markdown(tables: Sequence[Table]) -> str:
    return "\n".join(map(_table, tables))


def _table(table: Table) -> str:
    """A heading, the table, and its caption as a paragraph."""
    lines = [list(map(_escaped, line)) for line in [table.header, *table.lines]]
    widths = [max(width, _NARROWEST_COLUMN) for width in column_widths(lines)]
    header, *body = [padded(line, widths, table.text_columns) for line in lines]

    rule = ["-" * width for width in widths]
    for index in range(table.text_columns, len(rule)):
        rule[index] = rule[index][:-1] + ":"

    text = [f"### {_escaped(table.title)}", ""]
    text += [f"| {' | '.join(cells)} |" for cells in [header, rule, *body]]
    if table.caption:
        text += ["", _escaped(table.caption)]
    return "\n".join(text) + "\n"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", plain(text))
