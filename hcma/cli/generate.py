"""`hcma generate`: one command for each row of the table of families."""

from enum import StrEnum
from inspect import Parameter
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

from hcma.cli.options import with_signature
from hcma.cli.shared.help import PlainHelpCommand, PlainHelpGroup
from hcma.graphs.generate import families

if TYPE_CHECKING:
    from hcma.core.graph import Graph

generate = typer.Typer(
    cls=PlainHelpGroup,
    no_args_is_help=True,
    help="Write a graph of a known family as a TSPLIB file, or a digraph as DIMACS.",
)

Base = StrEnum("Base", families.BASES)  # type: ignore[misc]

# These are the types of the parameters that are not plain whole numbers.
_ANNOTATIONS: dict[str, Any] = {
    "base": Base,
    "seed": Annotated[int, typer.Option(metavar="N", help="Seeds the random choices.")],
    "whole": Annotated[bool, typer.Option("--whole", help="Fill the 9-gon with three pentagons.")],
    "hamiltonian": Annotated[bool, typer.Option("--hamiltonian", help="Make only K blobs, and a cycle.")],
    "output": Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="Where to write.")],
}
_DEFAULTS = {**families.OPTION_DEFAULTS, "output": "-"}


def _add_command(name: str, family: families.Family) -> None:
    """Add the command for one family, whose arguments and flags are the family's parameters."""

    def command(output: str, **arguments: Any) -> None:
        from hcma.graphs.formats.declared import tsplib
        from hcma.runtime.output import atomic

        with atomic(output) as out:
            graph = families.generate(name, **arguments)
            write = _write_arcs if graph.directed else tsplib.write
            write(graph, out)

    parameters = [_parameter(each) for each in [*family.example, *family.options, "output"]]
    values = " ".join(map(str, family.example.values()))
    example = f"Example: hcma generate {name} {values} -o graph.txt"
    register = generate.command(name, cls=PlainHelpCommand, help=family.description, epilog=example)
    register(with_signature(command, parameters))


def _parameter(name: str) -> Parameter:
    annotation = _ANNOTATIONS.get(name, int)
    default = _DEFAULTS.get(name, Parameter.empty)
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _write_arcs(graph: "Graph", out: BinaryIO) -> None:
    """Write a digraph as DIMACS, since a TSPLIB edge list cannot say that it is directed."""
    out.write(f"c {graph.name}\np edge {graph.n} {graph.m}\n".encode())
    out.writelines(b"a %d %d\n" % (u, v) for u, v in (graph.edges + 1).tolist())


for _name, _family in families.FAMILIES.items():
    _add_command(_name, _family)
