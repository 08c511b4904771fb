"""What all pictures share: colours, literal text, and saving."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from hcma.experiments.plot import picture_format
from hcma.runtime.output import atomic

ACCENT, SECOND, INK, FAINT = "#d1431f", "#1f6fb2", "#22262b", "#9aa3ad"

_STYLE = {
    "text.parse_math": False,  # a `$` in a label is a dollar
    "text.usetex": False,
    "svg.fonttype": "none",  # the viewer's fonts know more scripts than matplotlib's
    "svg.hashsalt": "hcma",
    "font.size": 10,
}


@contextmanager
def picture(file: str, width: float, height: float, dpi: int = 150) -> Iterator[Any]:
    """A figure that is saved at the end of the block. It needs no display, and leaves pyplot alone."""
    format = picture_format(file)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        with atomic(file) as out:
            figure.savefig(out, format=format, dpi=dpi, metadata={"Date": None} if format == "svg" else None)


def shown(label: object, most: int) -> str:
    """Control characters would make an SVG file invalid."""
    text = "".join(c if c.isprintable() else " " for c in str(label))
    return text if len(text) <= most else text[: most - 1] + "…"
