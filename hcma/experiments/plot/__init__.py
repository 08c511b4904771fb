"""Pictures. matplotlib is an extra, so this module must load without it."""

from importlib.util import find_spec

from hcma.runtime.errors import InputError


def picture_format(file: str) -> str:
    """The format that the name asks for. Raises `InputError` if no picture can be drawn into `file`."""
    if not file.lower().endswith((".png", ".svg")):
        raise InputError(f"a picture's name must end in .png or .svg, unlike {file}")
    if find_spec("matplotlib") is None:
        raise InputError("pictures need matplotlib; install it, or hcma's extra `plot`")
    return file[-3:].lower()
