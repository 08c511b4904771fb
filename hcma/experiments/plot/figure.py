"""What all pictures share: colours, literal text, saving, and display in a notebook."""

import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from hcma.experiments.plot import picture_format
from hcma.runtime.output import atomic

ACCENT = "#d1431f"
SECOND = "#1f6fb2"
INK = "#22262b"
FAINT = "#9aa3ad"

NOTEBOOK_DPI = 100

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a `$` in a name is a dollar sign
    "text.usetex": False,
    "svg.fonttype": "none",  # the viewer's fonts know more scripts than matplotlib's
    "svg.hashsalt": "hcma",
    "pdf.fonttype": 42,  # TrueType, since many publishers refuse matplotlib's default of Type 3
    "font.size": 10,
}

# With no date in it, a file is the same each time that it is made.
_WITHOUT_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Picture(Figure):
    """A matplotlib figure that needs no display and leaves pyplot alone, yet shows itself in a notebook."""

    style: Mapping[str, Any] = _STYLE

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save as any figure does. matplotlib makes ticks and fonts only now, so the style applies again."""
        with _styled(self.style):
            super().savefig(*arguments, **options)

    def to_bytes(self, format: str, **options: Any) -> bytes:
        out = io.BytesIO()
        self.savefig(out, format=format, metadata=_WITHOUT_DATE.get(format), **options)
        return out.getvalue()

    def write(self, file: str) -> None:
        """Save in the format that the name's ending asks for. The file appears whole or not at all."""
        content = self.to_bytes(picture_format(file))
        with atomic(file) as out:
            out.write(content)

    def _repr_png_(self) -> bytes:
        return self.to_bytes("png", dpi=NOTEBOOK_DPI)


@contextmanager
def drawing(
    width: float, height: float, dpi: int = 150, style: Mapping[str, Any] | None = None
) -> Iterator[Picture]:
    """Give a new picture of so many inches, which is saved at `dpi`. Draw on it inside the block."""
    whole_style = {**_STYLE, "savefig.dpi": dpi, **(style or {})}
    with _styled(whole_style):
        picture = Picture(figsize=(width, height), layout="constrained")
        picture.style = whole_style
        yield picture


def shortened(label: object, most: int) -> str:
    """Cut the middle from a long label, and remove control characters, which would spoil an SVG file."""
    text = "".join(character if character.isprintable() else " " for character in str(label))
    if len(text) <= most:
        return text
    kept = (most - 1) // 2
    return f"{text[:kept]}…{text[-kept:]}"


@contextmanager
def _styled(style: Mapping[str, Any]) -> Iterator[None]:
    with matplotlib.rc_context(dict(style)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        warnings.filterwarnings("ignore", "Data has no positive values")
        yield
