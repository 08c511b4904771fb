"""Turning a table of whole numbers into text, many times faster than `np.savetxt` does.

A number is cut into groups of three digits, and each group is looked up in a table that holds its text in
four bytes. Unused bytes are NUL, and one pass at the end removes them.
"""

import numpy as np

from hcma.runtime.arrays import Array

# Entry k is the group k at the front of a number, where it has no leading zeros. Entry 1000 + k is the
# same group after others, where it has them.
_GROUPS = [b"%d" % k for k in range(1000)] + [b"%03d" % k for k in range(1000)]

# The last group of a number is followed by a space. An earlier group that is a leading 0 has no text at all.
_LAST_GROUP = np.frombuffer(b"".join(digits.rjust(3, b"\0") + b" " for digits in _GROUPS), np.uint32)
_EARLIER_GROUP = np.array([b"", *_GROUPS[1:]], "S4").view(np.uint32)


def as_text(table: Array) -> bytes:
    """A line for each row of a table of whole numbers from 0, with spaces between the numbers."""
    group_count = (len(str(table.max())) + 2) // 3
    text = np.empty((*table.shape, group_count), np.uint32)

    remaining = table
    lookup = _LAST_GROUP
    for group in range(group_count - 1, 0, -1):
        higher = remaining // 1000
        last_digits = remaining - 1000 * higher
        # A number of 1000 or more has further groups in front, and takes the entry with leading zeros.
        entry = np.minimum(remaining, 1000 + last_digits)
        lookup.take(entry, out=text[:, :, group], mode="clip")
        remaining = higher
        lookup = _EARLIER_GROUP
    lookup.take(remaining, out=text[:, :, 0], mode="clip")

    text.view(np.uint8)[:, -1, -1] = ord("\n")  # This replaces the space after the last number of each row.
    return text.tobytes().translate(None, b"\0")
