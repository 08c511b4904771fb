"""Pictures of one graph (`graph.py`, placed by `layout.py`) and of one search (`history.py`).

`figure.py` has what all pictures share, the charts of reports included. matplotlib is an extra, so this
module, which only checks a request for a picture, must load without it.
"""

import os
from importlib.util import find_spec

from hcma.runtime.errors import InputError

PICTURE_ENDINGS = (".pdf", ".png", ".svg")


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("pictures need matplotlib; install it, or hcma's extra `plot`")


def picture_format(file: str | os.PathLike[str]) -> str:
    """The format that the name asks for. Raises `InputError` if no picture can be drawn into `file`."""
    ending = os.fspath(file)[-4:].lower()
    if ending not in PICTURE_ENDINGS:
        raise InputError(f"a picture's name must end in .pdf, .png or .svg, unlike {file}")
    require_matplotlib()
    return ending.removeprefix(".")
