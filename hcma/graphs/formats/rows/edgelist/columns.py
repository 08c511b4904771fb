"""Accounts for the columns of an edge list: those left unread get a note, and must not be the real ends."""

import re
from collections import Counter
from itertools import combinations, islice, pairwise

from hcma.graphs.formats.column_names import EDGE_ATTRIBUTES, NUMBER, header_objection
from hcma.graphs.formats.rows.edgelist.layout import Layout
from hcma.graphs.formats.rows.table import Row, Table, is_counts

_WHOLE = re.compile(r"[-+]?\d+([.,]0*)?|[-+]?\d[.\d]*e\+?\d+", re.I | re.A)
_LINE_MARKS = set("tvnaeTVNAE")
_ARROWS = {"-", "--", "->", "-->", "<->", "=>"}

Column = list[str]


def account_for_columns(table: Table, layout: Layout) -> None:
    source, rows = table.source, [row.fields for row in layout.rows]
    width = max(map(len, rows))
    beyond = range(len(layout.names) if layout.named else 0, width)
    unread = [i for i in beyond if i not in layout.columns and any(i < len(row) and row[i] for row in rows)]
    if not source.options.format and not source.options.columns:
        # Words between spaces are a title, unless one stands over each of several columns.
        header = layout.header if table.delimiter or len(layout.names) == width > 2 else None
        if header and not layout.named and (cause := header_objection(layout.names, layout.columns)):
            free = [str(i + 1) for i, name in enumerate(layout.names) if name.lower() not in EDGE_ATTRIBUTES]
            choices = [*map(",".join, islice(combinations(free, 2), 3))] or ["1,2"]
            source.doubt(cause, header.line, columns=choices)
        if unread:
            _check_lists(table, layout)
        usual = min(len(rows[len(rows) // 2]), 12)
        if max(layout.columns) < usual and not layout.named:
            columns = zip(*(row[:usual] for row in rows if len(row) >= usual), strict=True)
            _check_choice(table, layout, list(map(list, columns)))
    if unread and not source.options.columns:
        listed = ", ".join(str(i + 1) for i in unread[:5]) + ", ..." * (len(unread) > 5)
        source.skip(f"column{'s' * (len(unread) > 1)} {listed}; --columns chooses the two with the edges")


def _check_lists(table: Table, layout: Layout) -> None:
    """Integers in rows of any length are lists of some kind, though none that accounts for them all."""
    rows = [row.fields for row in layout.rows]
    if max(map(len, rows)) <= 3 or not all(field.isdigit() for row in rows for field in row):
        return
    if _counts_rows(table, layout.rows[0]):
        del rows[0]
    widths = Counter(map(len, rows))
    counted = all(row[0] == str(len(row) - 1) for row in rows)
    if counted or len(widths) > 1 or max(widths) > 8:
        cause = "the rows may be lists of neighbours, or edges with more columns"
        lists = ["adjlist", "neighbours", "metis", "pairs"]
        table.source.doubt(cause, layout.rows[0].line, format=lists, columns=["1,2"])


def _counts_rows(table: Table, first: Row) -> bool:
    """Whether a row is `n m` above m others, and so is short for a reason."""
    if len(first.fields) != 2 or not is_counts(first):
        return False
    lines = table.source.text[first.offset :].split("\n")[1:]
    return int(first.fields[1]) == sum(line.lstrip(' \t"')[:1].isdigit() for line in lines)


def _check_choice(table: Table, layout: Layout, columns: list[Column]) -> None:
    """No header says where the ends are, so no other two columns may look as much like them."""

    def doubt(cause: str, *others: tuple[int, int], edit: str = "") -> None:
        choices = [f"{i + 1},{j + 1}" for i, j in (*others, layout.columns)]
        table.source.doubt(cause, layout.rows[0].line, edit, columns=choices)

    a, b = layout.columns
    kinds, values = list(map(_kind, columns)), list(map(set, columns))
    alike = b + 1 < len(columns) and kinds[b] == kinds[b + 1] != "fraction"
    if alike and not table.weighted_walk and _numbers_rows(*columns[a : b + 2][-3:]):
        doubt(f"column {a + 1} may number the rows", (b, b + 1))
    if len(columns) in (4, 6) and "word" not in kinds:
        half = len(columns) // 2
        starts, ends = (set(zip(*part, strict=True)) for part in (columns[:half], columns[half:]))
        if 2 * len(starts & ends) > len(starts) > 2 and 4 * len(starts) <= 3 * len(columns[0]) + 4:
            doubt(f"each row may join two points of {half} coordinates", edit="write them as in `0,0 0,1`")
    if values[a] & values[b] or values[b] <= _ARROWS:  # an arrow gets a better message as a name
        return
    unlike = kinds[a] != kinds[b] or (kinds[b] == "word" and 20 * len(values[b]) < len(columns[b]))
    for i, j in combinations(range(len(columns)), 2):
        if (i, j) != (a, b) and kinds[i] == kinds[j] != "fraction" and len(values[i]) > 1 < len(values[j]):
            shared = bool(values[i] & values[j])
            if (shared and (unlike or kinds[i] == "word")) or (unlike and not table.complete):
                doubt(f"columns {a + 1} and {b + 1} share no vertex", (i, j))
    if unlike and len(columns) > 2 and len(columns[a]) > 4 and values[a] <= _LINE_MARKS:
        doubt("the first column may say what each row is, as v and e do", edit="keep just the edges' ends")
    if {kinds[a], kinds[b]} == {"whole", "fraction"} and len(columns[a]) > 2:
        doubt(f"one of columns {a + 1} and {b + 1} holds fractions, which may be weights or coordinates")
    if len(layout.rows) == 1 and kinds[b + 1 :].count("word") > 1 and not table.delimiter:
        doubt("the only row may be a sentence, and no edge")


def _numbers_rows(first: Column, second: Column, third: Column) -> bool:
    """Whether the first column counts up, and the other two look like edges."""
    if len(first) < 3 or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in first):
        return False
    if any(int(u) >= int(v) for u, v in pairwise(first)) or len(set(third)) == 1:
        return False
    mentions = Counter(second + third)
    recurring = 2 * sum(count > 1 for count in mentions.values()) > len(mentions)
    loops = any(u == v for u, v in zip(second, third, strict=True))
    # A cycle or a path with weights begins in the same way. Its second column repeats nothing.
    return len(set(second)) < len(second) or (recurring and not loops) or not {*first} & {*second}


def _kind(column: Column) -> str:
    if all(map(_WHOLE.fullmatch, column)):
        return "whole"
    return "fraction" if all(map(NUMBER.fullmatch, column)) else "word"
