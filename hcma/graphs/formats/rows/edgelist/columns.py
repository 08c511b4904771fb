"""Checks that the two chosen columns of an edge list hold its edges, and notes the columns that are unread.

Without a header that names them, the first two columns are only a guess. It is doubted if the header speaks
against it, or if the values suggest another reading. The best sign is that the two ends of edges share
values, since most vertices occur in both columns.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from hcma.graphs.formats.column_names import EDGE_ATTRIBUTES, NUMBER, endpoint_columns, header_objection
from hcma.graphs.formats.rows.edgelist.layout import ColumnPair, Layout, empty_named_column
from hcma.graphs.formats.rows.table import Table

_WHOLE_NUMBER = re.compile(r"[-+]?\d+([.,]0*)?|[-+]?\d[.\d]*e\+?\d+", re.I | re.A)
_ROW_TAGS = set("tvnaeTVNAE")  # as in `v 1 red` and `e 1 2`
_ARROWS = {"-", "--", "->", "-->", "<->", "=>"}
_MAX_COLUMNS_TO_COMPARE = 12


class _Column(NamedTuple):
    """One column of the sample."""

    cells: tuple[str, ...]
    values: set[str]
    kind: Literal["whole", "fraction", "word"]


def check_columns(table: Table, layout: Layout) -> None:
    """Raise any doubt about the columns, unless the user has chosen them or named the format."""
    source = table.source
    if source.options.columns:
        return

    unread = _unread_columns(layout)
    if not source.options.format or "format" in source.options_on_trial:
        _check_for_matrix(table, layout)
        if unread:
            _check_for_lists(table, layout)
        if not layout.is_explicit:
            _check_header(table, layout)
            _check_values(table, layout)

    if unread:
        listed = ", ".join(str(column + 1) for column in unread[:5])
        if len(unread) > 5:
            listed += ", ..."
        noun = "columns" if len(unread) > 1 else "column"
        source.skip(f"{noun} {listed}; --columns chooses the two with the edges")


def _unread_columns(layout: Layout) -> list[int]:
    """The other columns that hold anything, but for those that an explicit header accounts for."""
    filled = {column for row in layout.rows for column, field in enumerate(row.fields) if field}
    accounted_for = range(len(layout.names) if layout.is_explicit else 0)
    return sorted(filled.difference(layout.columns, accounted_for))


def _check_header(table: Table, layout: Layout) -> None:
    """Doubt the columns if the header's names speak against them."""
    names = layout.names
    width = max(len(row.fields) for row in layout.rows)

    # Words between spaces are a title, unless one stands over each of several columns.
    if not layout.header or not (table.delimiter or len(names) == width > 2):
        return

    empty = empty_named_column(layout.header, layout.rows, layout.columns)
    if empty is not None:
        cause = f"the column {names[empty]!r} lacks vertices: it is empty"
        table.source.doubt(cause, layout.header.line, "fill it or delete it", format=[], columns=[])

    objection = header_objection(names, layout.columns)
    if not objection:
        return

    # Recommend all pairs of the other columns if they are few, unless the header itself names both ends.
    free = [str(column + 1) for column, name in enumerate(names) if name.lower() not in EDGE_ATTRIBUTES]
    pairs = [] if endpoint_columns(names) or len(free) > 3 else combinations(free, 2)
    table.source.doubt(objection, layout.header.line, columns=[",".join(pair) for pair in pairs])


def _check_for_matrix(table: Table, layout: Layout) -> None:
    """Doubt wide rows whose ends are all 0 or 1. They are more likely a matrix that is not square."""
    ends = {"".join(row.fields[column : column + 1]) for row in layout.rows for column in layout.columns}
    if ends <= {"0", "1"} and len(layout.rows) > 2 and len(layout.typical_row.fields) > 3:
        cause = "the rows look like a matrix of 0s and 1s, but an adjacency matrix is square"
        table.source.doubt(cause, layout.rows[0].line, format=[], columns=[])


def _check_for_lists(table: Table, layout: Layout) -> None:
    """Long rows of whole numbers may be lists of some kind, even though no such format fitted them well."""
    rows = [row.fields for row in layout.rows]
    widths = set(map(len, rows))
    if max(widths) <= 3 or not all(field.isdigit() for row in rows for field in row):
        return

    start_with_length = all(row[0] == str(len(row) - 1) for row in rows)
    if start_with_length or len(widths) > 1 or max(widths) > 8:
        cause = "the rows may be lists of neighbours, or edges with more columns"
        edit = "write them as `vertex: neighbours` if they are lists, and else keep just the edges' ends"
        table.source.doubt(cause, layout.rows[0].line, edit, format=[], columns=[])


def _check_values(table: Table, layout: Layout) -> None:
    """Doubt the columns if the rows' values suggest another reading. No header names the ends here."""
    width = min(len(layout.typical_row.fields), _MAX_COLUMNS_TO_COMPARE)
    if max(layout.columns) >= width:
        return
    rows = [row.fields[:width] for row in layout.rows if len(row.fields) >= width]
    columns = [_Column(cells, set(cells), _kind(cells)) for cells in zip(*rows, strict=True)]
    a, b = layout.columns

    if b + 1 < width and not table.is_weighted_walk and _is_index(*columns[b - 1 : b + 2]):
        _doubt(table, layout, f"column {a + 1} may number the rows", [(b, b + 1), (a, b)])
    if _are_points(columns):
        cause = f"each row may join two points of {width // 2} coordinates"
        _doubt(table, layout, cause, edit="write them as in `0,0 0,1`")

    # An arrow in the second column gets a better message later, as a name with punctuation.
    if columns[a].values.isdisjoint(columns[b].values) and not columns[b].values <= _ARROWS:
        _check_disjoint_columns(table, layout, columns)


def _check_disjoint_columns(table: Table, layout: Layout, columns: list[_Column]) -> None:
    """The two columns share no value. That is right for a bipartite graph, but may show a wrong choice."""
    a, b = layout.columns
    tails = columns[a]
    heads = columns[b]
    heads_are_categories = heads.kind == "word" and 20 * len(heads.values) < len(heads.cells)
    are_unlike = tails.kind != heads.kind or heads_are_categories

    have_tags = are_unlike and len(columns) > 2 and len(tails.cells) > 4 and tails.values <= _ROW_TAGS

    # Look for other pairs of columns that are more likely to be the ends. Shared words are enough, but
    # numbers may be shared by chance, so they count only if the chosen columns are unlike each other. In a
    # long file, the sample may be too short to show any sharing.
    others = []
    for (i, first), (j, second) in combinations(enumerate(columns), 2):
        share_values = not first.values.isdisjoint(second.values)
        are_likelier = (
            (are_unlike or first.kind == "word")
            if share_values
            else (are_unlike and not table.is_all_sampled)
        )
        if (i, j) != (a, b) and are_likelier and _may_be_ends(first, second):
            others.append((i, j))

    if have_tags and (len(tails.values) > 1 or not others):
        cause = "the first column may say what each row is, as v and e do"
        _doubt(table, layout, cause, edit="keep just the edges' ends")
    if others:
        # If three columns share names, each row may hold several edges, and no two columns will do.
        are_lists = sum(columns[i].kind == "word" for i, _ in others) > 2
        is_constant = min(len(tails.values), len(heads.values)) == 1  # such a column is a tag or a relation
        pairs = others[:1] if is_constant else [others[0], (a, b)]
        _doubt(table, layout, f"columns {a + 1} and {b + 1} share no vertex", [] if are_lists else pairs)

    if {tails.kind, heads.kind} == {"whole", "fraction"} and len(tails.cells) > 2:
        cause = f"one of columns {a + 1} and {b + 1} holds fractions, which may be weights or coordinates"
        _doubt(table, layout, cause)

    further_words = sum(column.kind == "word" for column in columns[b + 1 :])
    if len(layout.rows) == 1 and further_words > 1 and not table.delimiter:
        _doubt(table, layout, "the only row may be a sentence, and no edge")


def _doubt(
    table: Table, layout: Layout, cause: str, pairs: Sequence[ColumnPair] = (), edit: str = ""
) -> None:
    """Recommend these pairs of columns, unless the first and likeliest of them gives no graph."""
    source = table.source
    choices = [f"{i + 1},{j + 1}" for i, j in pairs]
    if not choices or not source.working_flags("columns", choices[0]):
        choices = []
        edit = edit or "write one edge a row, and head its ends source and target"
    source.doubt(cause, layout.rows[0].line, edit, columns=choices)


def _kind(cells: tuple[str, ...]) -> Literal["whole", "fraction", "word"]:
    if all(map(_WHOLE_NUMBER.fullmatch, cells)):
        return "whole"
    return "fraction" if all(map(NUMBER.fullmatch, cells)) else "word"


def _may_be_ends(first: _Column, second: _Column) -> bool:
    both_vary = len(first.values) > 1 and len(second.values) > 1
    are_bits = first.values | second.values == {"0", "1"}
    return first.kind == second.kind != "fraction" and both_vary and not are_bits


def _is_index(first: _Column, second: _Column, third: _Column) -> bool:
    """Whether the first column counts up, and the other two look like the ends of edges."""
    if second.kind != third.kind or second.kind == "fraction" or len(third.values) == 1:
        return False
    if len(first.cells) < 3 or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in first.cells):
        return False
    if any(int(above) >= int(below) for above, below in pairwise(first.cells)):
        return False

    # The first column of a weighted cycle or path counts up too. But there the second column repeats no
    # value, and shares values with the first.
    if len(second.values) < len(second.cells) or first.values.isdisjoint(second.values):
        return True
    mentions = Counter(second.cells + third.cells)
    most_recur = 2 * sum(count > 1 for count in mentions.values()) > len(mentions)
    return most_recur and all(u != v for u, v in zip(second.cells, third.cells, strict=True))


def _are_points(columns: list[_Column]) -> bool:
    """Whether the rows may be `x1 y1 x2 y2`, or the like in space. Then points recur on both sides."""
    if len(columns) not in (4, 6) or any(column.kind == "word" for column in columns):
        return False

    half = len(columns) // 2
    starts = set(zip(*(column.cells for column in columns[:half]), strict=True))
    ends = set(zip(*(column.cells for column in columns[half:]), strict=True))
    starts_repeat = 4 * len(starts) <= 3 * len(columns[0].cells) + 4
    return len(starts) > 2 and starts_repeat and 2 * len(starts & ends) > len(starts)
