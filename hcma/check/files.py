"""A certificate as a file: one JSON object."""

import json
import re
from collections.abc import Mapping
from typing import Any, BinaryIO

from hcma.check.certificate import FORMAT, VERSION
from hcma.core.graph import Graph
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError, LimitError

# Numbers, strings and lists each take many times their text in memory. A large graph is allowed more.
_MOST_VALUES, _VALUES_AN_ELEMENT = 20_000_000, 10


def write_certificate(certificate: Mapping[str, Any], out: BinaryIO) -> None:
    """One line for each field, so that all but the proof can be read with `head`."""
    for i, (name, value) in enumerate(certificate.items()):
        out.write(f"{',' if i else '{'}\n{json.dumps(name)}: ".encode())
        out.write(json.dumps(value, separators=(",", ":")).encode())
    out.write(b"\n}\n")


def is_certificate(source: Source) -> bool:
    """Whether the file begins as a JSON object. The one tour that does is the output of `run --json`."""
    return bool(re.match(rb'\s*\{\s*("|$)', source.head)) and not re.search(rb'"cycle"\s*:', source.head)


def read_certificate(source: Source, graph: Graph) -> Mapping[str, Any]:
    if not is_certificate(source):
        raise source.error("this is not a certificate; `hcma run GRAPH --certificate FILE` writes one")
    text = source.text
    if not text[-4096:].rstrip().endswith("}"):
        raise source.error("the certificate is truncated")
    if sum(map(text.count, ",[{")) > (most := _MOST_VALUES + _VALUES_AN_ELEMENT * (graph.n + graph.m)):
        raise source.error(f"the certificate has more than the limit of {most:,} values", kind=LimitError)
    try:
        return of_known_version(json.loads(text))
    except InputError as error:
        raise source.error(str(error)) from None
    except RecursionError:
        raise source.error("the certificate is nested too deeply", kind=LimitError) from None
    except ValueError as error:
        raise source.error(f"the certificate is damaged or truncated: {error}") from None


def of_known_version(certificate: Mapping[str, Any]) -> Mapping[str, Any]:
    if certificate.get("format") != FORMAT:
        raise InputError(f'this is not a certificate: its "format" is not "{FORMAT}"')
    if type(version := certificate.get("version")) is not int or version != VERSION:
        raise InputError(
            f"the certificate has version {version!r:.20}, and this hcma reads version {VERSION}"
        )
    return certificate
