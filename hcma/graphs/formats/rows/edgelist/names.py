"""Turns the names in an edge list into labels, and looks for slips that would make one vertex into two."""

import re
import unicodedata
from decimal import Decimal

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Labels
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

_WHOLE_NUMBER = re.compile(r"[-+]?(0|[1-9]\d{0,17})([.,]0*)?|[-+]?\d(\.\d+)?e\+?\d{1,2}", re.I | re.A)

# These are matched against all the names at once, one a line.
_ARROW = r"<?[-=]+>?"
_UNPAIRED_BRACKET = r"[(\[{]+[^)\]}\n]*|[^(\[{\n]*[)\]}]+[,;]?"
_NUMBER_WITH_DELIMITER = r"\d+[,;:]|[,;:]\d*"
_BOX_DRAWING = r"[─-╿]+"
_PUNCTUATED = re.compile(rf"^({_ARROW}|{_UNPAIRED_BRACKET}|{_NUMBER_WITH_DELIMITER}|{_BOX_DRAWING})$", re.M)
_LIKE_A_COMMENT = re.compile(r"^(?:#|%|//).*", re.M)
_PADDED_NUMBER = re.compile(r"^(?:\+|0)\d+$", re.M | re.A)


def as_whole_numbers(names: list[str]) -> Ints | None:
    """The names' values, if all are whole numbers. A spreadsheet or numpy may write 3 as 3.0 or 3.0e+00."""
    if not all(map(_WHOLE_NUMBER.fullmatch, names)):
        return None
    like_thousands = sum(name.endswith((".000", ",000")) for name in names)
    if 0 < like_thousands < len(names):  # among plain numbers, 1,000 is not 1
        return None

    values = [Decimal(name.replace(",", ".")) for name in names]
    if any(value != int(value) or abs(value) >= 10**18 for value in values):
        return None
    return np.array(list(map(int, values)), np.int64)


def label_ends(source: Source, names: list[str], ends: Ints) -> tuple[Labels, Ints]:
    """The labels and the edges, from ends that are indices into `names`.

    A name may be in the list twice, if the file pads it, quotes it or encodes its accents in two ways.
    """
    keys = names if source.text.isascii() else [unicodedata.normalize("NFC", name) for name in names]
    if len(set(keys)) < len(keys):
        first_with_key: dict[str, int] = {}
        firsts = [first_with_key.setdefault(key, index) for index, key in enumerate(keys)]
        kept, new_indices = np.unique(firsts, return_inverse=True)
        names = [names[index] for index in kept]
        ends = new_indices[ends]

    _check_spelling(source, names)
    labels, vertices = label_distinct_names(names)
    return labels, vertices[ends]


def _check_spelling(source: Source, names: list[str]) -> None:
    """Doubt stray punctuation, a name that hides rows as comments, and a number spelt in two ways."""

    def doubt(name: str, fault: str, edit: str) -> None:
        source.doubt(f"the vertex {quoted(name)} {fault}", source.line_of(name), edit)

    one_a_line = "\n".join(names)
    punctuated = _PUNCTUATED.search(one_a_line)
    if punctuated:
        doubt(punctuated[0], "holds punctuation", "write each edge as `u v` or `u,v`")

    for name in _LIKE_A_COMMENT.findall(one_a_line)[:20]:
        if re.search(rf"^{re.escape(name)}[\s,;|]", source.text, re.M):
            doubt(name, "also starts a comment", "put it in double quotes")

    known = set(names)
    for name in _PADDED_NUMBER.findall(one_a_line):
        if (name.lstrip("+0") or "0") in known:
            doubt(name, "is also written without its leading zeros", "choose one spelling")
