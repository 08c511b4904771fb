"""`hcma generate`: one command for each family of graphs."""

from typing import Annotated

import typer

generate = typer.Typer(no_args_is_help=True, help="Write a graph of a known family as a TSPLIB file.")

Output = Annotated[str, typer.Option("--output", "-o", metavar="FILE.hcp", help="Where to write.")]
Seed = Annotated[int, typer.Option(metavar="N", help="Seeds the random choices.")]


@generate.command()
def petersen(n: int, k: int, output: Output = "-") -> None:
    """The generalized Petersen graph GP(N, K), on 2N vertices."""
    _write(output, "petersen", n, k)


@generate.command()
def flower(n: int, output: Output = "-") -> None:
    """The flower snark on 4N vertices (N odd), plus an edge that makes it Hamiltonian."""
    _write(output, "flower", n)


@generate.command()
def sheehan(n: int, output: Output = "-") -> None:
    """The densest graph on N vertices that has just one Hamiltonian cycle."""
    _write(output, "sheehan", n)


@generate.command()
def knight(rows: int, columns: int, output: Output = "-") -> None:
    """A knight's moves on a board of ROWS by COLUMNS squares."""
    _write(output, "knight", rows, columns)


@generate.command()
def planted(n: int, edges: int, seed: Seed = 0, output: Output = "-") -> None:
    """A hidden cycle through N vertices, and random chords up to EDGES edges in all."""
    _write(output, "planted", n, edges, seed)


@generate.command()
def cubic(n: int, seed: Seed = 0, output: Output = "-") -> None:
    """A uniformly random cubic graph on N vertices."""
    _write(output, "cubic", n, seed)


def _write(output: str, family: str, *numbers: int) -> None:
    from hcma.formats import tsplib
    from hcma.generate import classic as families
    from hcma.runtime.output import atomic

    with atomic(output) as out:
        tsplib.write(getattr(families, family)(*numbers), out)
