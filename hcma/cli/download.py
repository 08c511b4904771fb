"""`hcma download`: fetch a set of graphs."""

from typing import Annotated

import typer

from hcma.cli.terminal import counted, say
from hcma.runtime.errors import InputError


def download(
    name: Annotated[str, typer.Argument(metavar="SET", help="Fetch this set. The only one is fhcp.")],
    folder: Annotated[str, typer.Argument(metavar="DIR", help="Put the graphs into this folder.")],
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="SOURCE", help="Use another address, or a local .7z archive."),
    ] = None,
    sha256: Annotated[
        str | None,
        typer.Option("--sha256", metavar="HASH", help="Expect this hash, not the official archive's."),
    ] = None,
) -> None:
    """Fetch the FHCP Challenge Set, check its hash and unpack it."""
    from hcma.experiments.bench.download import ADDRESS, SHA256, fetch_graphs

    if name.lower() != "fhcp":
        raise InputError(f"unknown set {name!r}; the only one is fhcp")

    source = ADDRESS if source is None else source
    say(f"fetching {source}")
    count = fetch_graphs(source, SHA256 if sha256 is None else sha256, folder)
    say(f"{counted(count, 'graph')} in {folder}")
