"""The sizes past which hcma refuses an input, before it allocates for it."""

from hcma.runtime.errors import LimitError

MAX_VERTICES = 20_000_000
MAX_EDGES = 50_000_000

# The limit on the size of a file, after decompression.
MAX_BYTES = 2**30

# The limit on the vertices for any method that needs an n by n matrix.
MAX_MATRIX_VERTICES = 20_000


def check_size(vertices: int, edges: int = 0) -> None:
    """Raise `LimitError` if a graph of this size is too large."""
    if vertices > MAX_VERTICES:
        raise LimitError(f"{vertices:,} vertices are more than the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise LimitError(f"{edges:,} edges are more than the limit of {MAX_EDGES:,}")


def check_matrix_size(vertices: int, user: str) -> None:
    """Raise `LimitError` if a full matrix would be too large. `user` names the method that needs one."""
    if vertices > MAX_MATRIX_VERTICES:
        raise LimitError(
            f"{user} needs a full matrix, so it takes at most {MAX_MATRIX_VERTICES:,} vertices, "
            f"not {vertices:,}; the strategy 'auto' needs none"
        )
