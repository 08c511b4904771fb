"""`hcma generate`: a table of the families of graphs, each row of which becomes a command."""

import re
from enum import StrEnum
from importlib import import_module
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

from hcma.cli.shared.help import PlainHelpCommand, PlainHelpGroup

if TYPE_CHECKING:
    from hcma.core.graph import Graph

generate = typer.Typer(
    cls=PlainHelpGroup,
    no_args_is_help=True,
    help="Write a graph of a known family as a TSPLIB file, or a digraph as DIMACS.",
)

# A generating function, its parameters with their values in the example, and the help of its command.
# The functions are named, not imported, so that `--help` does not wait for numpy.
FAMILIES = {
    "classic.petersen n=33 k=2": "The generalized Petersen graph GP(N, K), on 2N vertices.",
    "classic.flower n=5": "The flower snark on 4N vertices (N odd), plus an edge that makes it Hamiltonian.",
    "classic.sheehan n=20": "The densest graph on N vertices that has just one Hamiltonian cycle.",
    "classic.knight rows=8 columns=8": "A knight's moves on a board of ROWS by COLUMNS squares.",
    "classic.planted n=200 edges=400 seed": (
        "A hidden cycle through N vertices, and random chords up to EDGES edges in all."
    ),
    "classic.cubic n=100 seed": "A uniformly random cubic graph on N vertices.",
    "planar.mesh_dual points=50 seed": "The dual of a triangulation of random POINTS on the sphere.",
    "planar.barnette points=9 seed": "A random cubic, planar, bipartite graph on 12 POINTS - 24 vertices.",
    "planar.fullerene frequency=3": "The icosahedral fullerene on 20 FREQUENCY^2 vertices.",
    "planar.grinberg points=9 seed whole": "Pentagons and one 9-gon, which fail Grinberg's equation.",
    "geometric.honeycomb_torus rows=6 columns=8": (
        "A hexagonal lattice of ROWS by COLUMNS vertices on a torus."
    ),
    "geometric.planted_grid side=20 percent=70 seed": (
        "A tour of a square grid, and PERCENT of its other edges."
    ),
    "geometric.nearest_neighbours n=100 k=8 seed": (
        "N random points of a square, each joined to the K nearest."
    ),
    "cayley.directed_torus rows=6 columns=9": "The product of directed cycles of ROWS and COLUMNS vertices.",
    "cayley.sigma_tau n=5": "The digraph of the orders of N things, under a rotation and a swap.",
    "cayley.modular_group p=7": "A cubic Cayley graph of PSL(2, P), for an odd prime P.",
    "obstructed.hidden_cut k=5 size=12 seed hamiltonian": (
        "K vertices that separate K + 1 random blobs of SIZE."
    ),
    "obstructed.knuth_d k=5": "K + 1 triangles, and K vertices that see every other vertex.",
    "obstructed.odd_barrier k=5": "A graph on 8K - 1 vertices whose only 2-factors have half edges.",
    "obstructed.meredith r=4": "Meredith's R-regular graph, which has no Hamiltonian cycle.",
    "obstructed.inflated base=petersen size=10 seed": (
        "BASE with each vertex replaced by a random cubic graph of SIZE."
    ),
    "obstructed.dot_snark products=5 seed": "A random snark on 10 + 8 PRODUCTS vertices.",
}


class Base(StrEnum):
    petersen = "petersen"
    tutte = "tutte"
    dodecahedron = "dodecahedron"


# The type and default of each parameter that is not just a required whole number.
_NUMBER = (int, Parameter.empty)
_PARAMETERS: dict[str, tuple[Any, Any]] = {
    "base": (Base, Parameter.empty),
    "seed": (Annotated[int, typer.Option(metavar="N", help="Seeds the random choices.")], 0),
    "whole": (Annotated[bool, typer.Option("--whole", help="Fill the 9-gon with three pentagons.")], False),
    "hamiltonian": (Annotated[bool, typer.Option("--hamiltonian", help="K blobs, and a cycle.")], False),
    "output": (Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="Where to write.")], "-"),
}


def _add_command(row: str, description: str) -> None:
    module, function, *names = re.sub(r"=\w+", "", row).replace(".", " ").split()

    def command(output: str, **arguments: object) -> None:
        from hcma.graphs.formats.declared import tsplib
        from hcma.runtime.output import atomic

        with atomic(output) as out:
            graph = getattr(import_module(f"hcma.graphs.generate.{module}"), function)(**arguments)
            (_write_arcs if graph.directed else tsplib.write)(graph, out)

    parameters = []
    for name in [*names, "output"]:
        kind, default = _PARAMETERS.get(name, _NUMBER)
        parameters.append(Parameter(name, Parameter.KEYWORD_ONLY, annotation=kind, default=default))
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    family, values = function.replace("_", "-"), " ".join(re.findall(r"=(\w+)", row))
    example = f"Example: hcma generate {family} {values} -o graph.txt"
    generate.command(family, cls=PlainHelpCommand, help=description, epilog=example)(command)


def _write_arcs(graph: "Graph", out: BinaryIO) -> None:
    """As DIMACS, since a TSPLIB edge list cannot say that it is directed."""
    out.write(f"c {graph.name}\np edge {graph.n} {graph.m}\n".encode())
    out.writelines(b"a %d %d\n" % (u, v) for u, v in (graph.edges + 1).tolist())


for _row, _description in FAMILIES.items():
    _add_command(_row, _description)
