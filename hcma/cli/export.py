"""`hcma export`: a graph as a TSP file, or a certificate's clausal proofs as files for other checkers."""

import os
from typing import TYPE_CHECKING, Annotated

import typer

from hcma.cli.options import GraphFile, read_graph, with_reading
from hcma.cli.terminal import counted, note, plain
from hcma.core.settings import OPTIONS
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.graph import Graph


@with_reading
def export(
    reading: ReadOptions,
    graph: GraphFile,
    certificate: Annotated[
        str | None,
        typer.Argument(metavar="[CERTIFICATE]", help="Write this certificate's SAT part instead."),
    ] = None,
    reduction: Annotated[
        str, typer.Option(metavar="tc|sr", help="A non-edge costs its distance in the graph (tc), or 2 (sr).")
    ] = "tc",
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Where to write; for a certificate, FILE.cnf, .drat and .lrat.",
        ),
    ] = "-",
) -> None:
    """Write a graph as a TSP for LKH or Concorde, or a certificate's SAT part as DIMACS, DRAT and LRAT."""
    from hcma.cli.outputs import check_output
    from hcma.runtime.output import atomic

    OPTIONS["reduction"].parse("--reduction", reduction)
    if certificate is not None:
        if graph == certificate == "-":
            raise InputError("only one of the graph and the certificate can come from standard input")
        _export_proofs(read_graph(graph, reading), graph, certificate, output)
        return
    from hcma.memetic.export import write_tsp

    check_output(output, graph)
    loaded = read_graph(graph, reading)
    if loaded.directed:
        raise InputError(f"{graph} is directed, and a symmetric TSP cannot hold that; `hcma run` solves it")
    with atomic(output) as out:
        write_tsp(loaded, reduction, out)


def _export_proofs(graph: "Graph", graph_file: str, certificate: str, output: str) -> None:
    """The certificate is checked first, since only that ties its clauses to the graph."""
    from hcma.check.export import is_trivial, write_dimacs, write_drat, write_lrat
    from hcma.check.files import read_certificate
    from hcma.check.verify import checked, plain_copy
    from hcma.cli.outputs import check_output
    from hcma.graphs.formats.source import opened
    from hcma.runtime.output import atomic, is_standard_output

    writers = {".cnf": write_dimacs, ".drat": write_drat, ".lrat": write_lrat}
    if is_standard_output(output):
        raise InputError("a proof takes several files; -o NAME writes NAME.cnf, NAME.drat and NAME.lrat")
    stem = os.path.splitext(output)[0] if output.endswith(tuple(writers)) else output
    check_output(stem + ".cnf", graph_file, certificate)
    with opened(certificate) as source:
        verdict = checked(plain_copy(graph), read_certificate(source, graph), None)
    if not (proofs := verdict.refutations):
        raise InputError(
            f"{certificate} has no SAT part; `hcma run --strategy sat` writes a certificate that has"
        )
    stems = [stem] if len(proofs) == 1 else [f"{stem}-{i}" for i in range(1, len(proofs) + 1)]
    for path in (name + suffix for name in stems for suffix in writers):
        check_output(path, graph_file, certificate)
    print(plain(f"{graph.name}: valid: there is no {verdict.refuted}"))
    for name, proof in zip(stems, proofs, strict=True):
        for suffix, write in writers.items():
            with atomic(name + suffix) as out:
                write(proof, out)
        sizes = f"{counted(len(proof.clauses), 'clause')}, {counted(len(proof.lemmas), 'lemma')}"
        print(plain(f"  {', '.join(name + suffix for suffix in writers)}: {sizes}"))
        if is_trivial(proof):
            note(
                f"{name}.cnf is trivial: it has the empty clause, which leaves an outside checker nothing to "
                "check; drat-trim may exit with status 1 on it"
            )
