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
    from hcma.check.clauses import Refutation

PROOF_SUFFIXES = (".cnf", ".drat", ".lrat")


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
    OPTIONS["reduction"].parse("--reduction", reduction)
    if certificate is None:
        _export_tsp(graph, reading, reduction, output)
    else:
        _export_proofs(graph, reading, certificate, output)


def _export_tsp(graph_file: str, reading: ReadOptions, reduction: str, output: str) -> None:
    from hcma.cli.outputs import check_output
    from hcma.memetic.export import write_tsp
    from hcma.runtime.output import atomic

    check_output(output, graph_file)
    graph = read_graph(graph_file, reading)
    if graph.directed:
        raise InputError(
            f"{graph_file} is directed, and a symmetric TSP cannot hold that; `hcma run` solves it"
        )

    with atomic(output) as out:
        write_tsp(graph, reduction, out)


def _export_proofs(graph_file: str, reading: ReadOptions, certificate: str, output: str) -> None:
    """Write each clausal proof of a certificate. It is checked first, which ties its clauses to the graph."""
    from hcma.check.files import read_certificate
    from hcma.check.verify import checked, plain_copy
    from hcma.cli.outputs import check_output
    from hcma.graphs.formats.source import opened
    from hcma.runtime.output import is_standard_output

    if graph_file == certificate == "-":
        raise InputError("only one of the graph and the certificate can come from standard input")
    graph = read_graph(graph_file, reading)

    if is_standard_output(output):
        raise InputError("a proof takes several files; -o NAME writes NAME.cnf, NAME.drat and NAME.lrat")
    stem = os.path.splitext(output)[0] if output.endswith(PROOF_SUFFIXES) else output
    check_output(stem + ".cnf", graph_file, certificate)

    with opened(certificate) as source:
        verdict = checked(plain_copy(graph), read_certificate(source, graph), None)
    proofs = verdict.refutations
    if not proofs:
        raise InputError(
            f"{certificate} has no SAT part; `hcma run --strategy sat` writes a certificate that has"
        )

    # All the names are checked before any file is written.
    stems = [stem] if len(proofs) == 1 else [f"{stem}-{number}" for number in range(1, len(proofs) + 1)]
    for proof_stem in stems:
        for suffix in PROOF_SUFFIXES:
            check_output(proof_stem + suffix, graph_file, certificate)

    print(plain(f"{graph.name}: valid: there is no {verdict.refuted}"))
    for proof_stem, proof in zip(stems, proofs, strict=True):
        _write_proof(proof, proof_stem)


def _write_proof(proof: "Refutation", stem: str) -> None:
    """Write the three files of one proof, and tell the user what they hold."""
    from hcma.check.export import is_trivial, write_dimacs, write_drat, write_lrat
    from hcma.runtime.output import atomic

    paths = [stem + suffix for suffix in PROOF_SUFFIXES]
    for path, write in zip(paths, (write_dimacs, write_drat, write_lrat), strict=True):
        with atomic(path) as out:
            write(proof, out)

    sizes = f"{counted(len(proof.clauses), 'clause')}, {counted(len(proof.lemmas), 'lemma')}"
    print(plain(f"  {', '.join(paths)}: {sizes}"))
    if is_trivial(proof):
        note(
            f"{stem}.cnf is trivial: it has the empty clause, which leaves an outside checker nothing to "
            "check; drat-trim may exit with status 1 on it"
        )
