"""Reads and writes the file of a certificate, which holds one JSON object."""

import json
import re
from collections.abc import Mapping
from typing import Any, BinaryIO

from hcma.check.certificate import FORMAT, VERSION
from hcma.core.graph import Graph
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError, LimitError

# A JSON value takes many times more memory than its text, so their number is limited before the text is
# parsed. The limit grows with the graph.
_MOST_VALUES = 20_000_000
_MORE_VALUES_PER_VERTEX_OR_EDGE = 10


def write_certificate(certificate: Mapping[str, Any], out: BinaryIO) -> None:
    """Write each field on a line of its own, so that `head` shows everything but the proof."""
    separator = "{"
    for name, value in certificate.items():
        out.write(f"{separator}\n{json.dumps(name)}: ".encode())
        out.write(json.dumps(value, separators=(",", ":")).encode())
        separator = ","
    out.write(b"\n}\n")


def is_certificate(source: Source) -> bool:
    """Say whether a file that holds a tour or a certificate holds a certificate.

    A certificate is a JSON object. The only tour that is one too is the output of `hcma run --json`.
    """
    is_json_object = re.match(rb'\s*\{\s*("|$)', source.head) is not None
    return is_json_object and not re.search(rb'"cycle"\s*:', source.head)


def read_certificate(source: Source, graph: Graph) -> Mapping[str, Any]:
    """Parse a certificate's file. Nothing is checked yet but its size, its format and its version."""
    if not is_certificate(source):
        raise source.error("this is not a certificate; `hcma run GRAPH --certificate FILE` writes one")
    text = source.text
    if not text[-4096:].rstrip().endswith("}"):
        raise source.error("the certificate is truncated")

    # Every value of a list or an object comes after a comma or an opening bracket.
    values = sum(map(text.count, ",[{"))
    limit = _MOST_VALUES + _MORE_VALUES_PER_VERTEX_OR_EDGE * (graph.n + graph.m)
    if values > limit:
        raise source.error(f"the certificate has more than the limit of {limit:,} values", kind=LimitError)

    try:
        return of_known_version(json.loads(text))
    except InputError as error:
        raise source.error(str(error)) from None
    except RecursionError:
        raise source.error("the certificate is nested too deeply", kind=LimitError) from None
    except ValueError as error:
        raise source.error(f"the certificate is damaged or truncated: {error}") from None


def of_known_version(certificate: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the certificate, or raise `InputError` if it is not of the format and version that we read."""
    if certificate.get("format") != FORMAT:
        raise InputError(f'this is not a certificate: its "format" is not "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        raise InputError(
            f"the certificate has version {version!r:.20}, and this hcma reads version {VERSION}"
        )
    return certificate
