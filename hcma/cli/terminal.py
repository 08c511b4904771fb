"""What the commands print with: the messages that the library also uses, and standard output."""

import sys
from collections.abc import Mapping

from hcma.runtime.messages import can_redraw_lines, counted, note, plain, say

__all__ = ["can_redraw_lines", "counted", "note", "plain", "say", "titled_rows", "write_bytes"]


def write_bytes(text: bytes) -> None:
    """Write to standard output and flush it, since the next answer may be long in coming."""
    if sys.stdout is not None:
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()


def titled_rows(title: str, rows: Mapping[str, str]) -> str:
    """Lay out a title above indented rows, each a heading and a value. Rows with no value are left out."""
    lines = [f"  {heading:<11} {value}" for heading, value in rows.items() if value]
    return "\n".join(map(plain, [title, *lines]))
