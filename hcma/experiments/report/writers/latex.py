"""Tables in LaTeX, to be included in a paper with \\input.

The output is ASCII, and needs only the package booktabs, and longtable for a table of more than a page. So it
compiles under any engine and font encoding.
"""

import re
import textwrap
import unicodedata
from collections.abc import Sequence

from hcma.experiments.report.table import Line, Table
from hcma.runtime.messages import plain

MOST_LINES_ON_A_PAGE = 36
WIDEST_TEXT_CELL = 30  # characters; a column with longer text wraps it
WIDEST_HEADING = 10  # characters; a longer heading is broken at its spaces

# Each font size with the characters that fit on the line of a standard article. The first that fits is used.
_FONT_SIZES = {r"\normalsize": 68, r"\small": 73, r"\footnotesize": 79, r"\scriptsize": 85}
_COLUMN_GAP = 2  # characters

_SYMBOLS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    # After the end of a line, LaTeX would take a bracket or a star for an argument.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\symbol{34}}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{EN DASH}": r"\textendash{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}

# LaTeX's commands for accents, by Unicode's combining characters.
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}

_GREEK_NAMES = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψω", _GREEK_NAMES, strict=True))


def to_latex(tables: Sequence[Table]) -> str:
    packages = "booktabs,longtable" if any(map(_is_long, tables)) else "booktabs"
    comment = rf"% Tables by hcma. Put \usepackage{{{packages}}} in the preamble, and \input this file."
    return "\n".join([comment, *map(_table, tables)])


def escaped(text: str) -> str:
    """Return LaTeX that prints `text`. A character that LaTeX's own fonts lack is written as U+XXXX."""
    letters = unicodedata.normalize("NFC", plain(text))
    source = "".join(map(_escaped_character, letters))
    return re.sub(r"([-'])(?=\1)", r"\1{}", source)  # two hyphens would join into a dash


def _escaped_character(character: str) -> str:
    """Write one character as itself, as a command, or as a letter with an accent."""
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii():
        return character
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"

    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"U+{ord(character):04X}"


def _is_long(table: Table) -> bool:
    return len(table.lines) > MOST_LINES_ON_A_PAGE


def _table(table: Table) -> str:
    """A floating table, or a long one that repeats its heading on each page."""
    label = re.sub(r"[^a-z0-9]+", "-", table.title.lower()).strip("-")
    caption = rf"\caption{{{_prose(table.title)}. {_prose(table.caption)}}}\label{{tab:{label}}}"
    style = [_font_size(table), r"\setlength{\tabcolsep}{4pt}"]
    columns = _column_types(table)

    headings = [_heading(text, index < table.text_columns) for index, text in enumerate(table.header)]
    head = [r"\toprule", " & ".join(headings) + r" \\", r"\midrule"]
    blocks = ["\n".join(map(_line, block)) for block in table.blocks if block]
    body = ["\n\\midrule\n".join(blocks), r"\bottomrule"]

    if _is_long(table):
        heads = [caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead"]
        inner = [rf"\begin{{longtable}}{{{columns}}}", *heads, *body, r"\end{longtable}"]
        text = [r"\begingroup", *style, *inner, r"\endgroup"]
    else:
        inner = [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}"]
        text = [r"\begin{table}[htbp]", r"\centering", caption, r"\medskip", *style, *inner, r"\end{table}"]
    return "\n".join(text) + "\n"


def _prose(text: str) -> str:
    """Escape a sentence of a caption, and give its quotation marks their proper shapes."""
    return escaped(text).replace(escaped('"-"'), "``-''")


def _line(cells: Line) -> str:
    return " & ".join(map(escaped, cells)) + r" \\"


def _heading(text: str, is_text_column: bool) -> str:
    parts = _parts_of_heading(text)
    if len(parts) == 1:
        return escaped(text)
    side = "l" if is_text_column else "r"
    stacked = r" \\ ".join(map(escaped, parts))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _parts_of_heading(text: str) -> list[str]:
    return textwrap.wrap(text, WIDEST_HEADING, break_long_words=False, break_on_hyphens=False) or [""]


def _widths(table: Table) -> list[int]:
    """The width of the widest cell of each column, in small letters."""
    columns = zip(*table.lines, strict=True)
    return [
        max(map(_width, [*_parts_of_heading(heading), *cells]))
        for heading, cells in zip(table.header, columns, strict=True)
    ]


def _width(text: str) -> int:
    """A capital is about half as wide again as a small letter."""
    return len(text) + sum(map(str.isupper, text)) // 2


def _column_types(table: Table) -> str:
    wrapping = f"p{{{WIDEST_TEXT_CELL // 2}em}}"  # a character is about half an em wide
    text_widths = _widths(table)[: table.text_columns]
    text_types = [wrapping if width > WIDEST_TEXT_CELL else "l" for width in text_widths]
    return "".join(text_types) + "r" * (len(table.header) - table.text_columns)


def _font_size(table: Table) -> str:
    width = sum(min(width, WIDEST_TEXT_CELL) + _COLUMN_GAP for width in _widths(table))
    return next((size for size, fitting in _FONT_SIZES.items() if width <= fitting), r"\tiny")
