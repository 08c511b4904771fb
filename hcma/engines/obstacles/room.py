"""Whether a test has the memory that it needs."""

from hcma.core.protocol import Context

_TRIFLE = 10**6  # bytes that take less time to use than to ask for


def fits(size: int, context: Context) -> bool:
    return size <= _TRIFLE or size <= context.memory_left()
