"""Messages for people.

Names and labels come from files, and may hold control characters. Those are escaped, so that a name cannot
move the cursor or start a new line.
"""

import os
import sys


def plain(text: object) -> str:
    """Return the text with each unprintable character written as an escape, such as `\\n`."""
    shown = str(text)
    if shown.isprintable():
        return shown
    return "".join(map(_escaped, shown))


def _escaped(character: str) -> str:
    return character if character.isprintable() else character.encode("unicode_escape").decode()


def say(line: str) -> None:
    """Print one line on standard error."""
    if sys.stderr is not None:  # Given None as its file, `print` would write to standard output.
        print(plain(line), file=sys.stderr, flush=True)


def note(text: str) -> None:
    """Tell the user something that is not part of the answer."""
    say(f"note: {text}")


def can_redraw_lines() -> bool:
    """Whether standard error is a terminal on which a status line can be drawn over itself."""
    return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def counted(number: int, one: str, many: str = "") -> str:
    """Return a number with its noun, such as "1 edge" or "1,200 edges". `many` is an irregular plural."""
    if number == 1:
        return f"1 {one}"
    plural = many or f"{one}s"
    return f"{number:,} {plural}"
