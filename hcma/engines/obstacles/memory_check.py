"""Says whether a search has the memory that it needs."""

from hcma.core.protocol import Context

# To ask the system how much memory is left takes longer than a search that needs only this much.
_NEGLIGIBLE_BYTES = 10**6


def fits_in_memory(size: int, context: Context) -> bool:
    """Say whether the search may take `size` more bytes."""
    return size <= _NEGLIGIBLE_BYTES or size <= context.memory_left()
