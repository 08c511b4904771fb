"""Recognises a file's format.

The streams (planar_code, graph6 and plantri's ASCII) are tried first, on the bytes that have arrived so
far, since the rest of a stream may be long in coming. Then come the signatures in `catalogue.py`. A file
with no signature is taken for plain rows, and `rows/choice.py` decides what the rows mean.
"""

import re
from dataclasses import replace

from hcma.graphs.formats.catalogue import FORMATS, UNSUPPORTED
from hcma.graphs.formats.source import Source

_FORMAT_OF_EXTENSION = {
    extension: name for name, format in FORMATS.items() for extension in format.extensions.split()
}
_EDGE_OPTIONS = sorted({option for format in FORMATS.values() for option in format.options})

# A file that has a format's extension and one of these characters is in that format, however it begins.
_TELLING_CHARACTERS = {"dot": "{}", "json": "{[", "gml": "[]", "asp": "()", "pajek": "*"}

_ZIP_MAGIC = b"PK\x03\x04"
_GRAPH6_LINE = re.compile(rb"(?:>>\w+<<)?(?P<prefix>[:&+]?)(?P<data>[?-~]+)|>>\w+<<")
_PLANTRI_LINE = re.compile(rb"(?P<n>\d{1,3}) (?P<lists>[a-\xff]+(?:,[a-\xff]*)+)")
_DIMACS_WITHOUT_PROBLEM_LINE = re.compile(r"\A(?:[ \t]*+(?:c(?:[ \t].*+)?)?\n)*+(?=(e \d+ \d+\n){2})")


def format_of(source: Source) -> str:
    """The name of the file's format: the one that the user gave, or else the one that its content shows."""
    given = source.options.format
    may_be_rows = not given or FORMATS[given].module.startswith("rows")
    if may_be_rows and source.magic.startswith(_ZIP_MAGIC):
        from hcma.graphs.formats.raw.workbook import unpack

        unpack(source)
    if given == "xlsx":  # that names the container, and leaves open what the sheet's rows mean
        source.options = replace(source.options, format=None)

    format = source.options.format or _detect(source)
    _check_options(source, format)
    return format


def _check_options(source: Source, format: str) -> None:
    """Refuse an option that this format's reader would ignore."""
    for option in _EDGE_OPTIONS:
        if getattr(source.options, option) is not None and option not in FORMATS[format].options:
            flag = "--" + option.replace("_", "-")
            takers = " and ".join(name for name, other in FORMATS.items() if option in other.options)
            raise source.error(f"{flag} is for {takers}, and this is read as {format}")


def _detect(source: Source) -> str:
    """The format that the content shows. The extension decides only where the content does not."""
    suggested = _FORMAT_OF_EXTENSION.get(source.extension)
    if source.magic.startswith(b">>plan") or suggested == "planar_code":
        return "planar_code"

    lines = _first_lines(source)
    graph6_lines = [match for match in map(_GRAPH6_LINE.fullmatch, lines) if match]
    if graph6_lines and graph6_lines[0]["prefix"] == b"+" and _is_whole_graph6(graph6_lines[0]):
        raise source.error("this is GAP's old digraph6, with a +; save it again with a current Digraphs")

    whole_graphs = sum(map(_is_whole_graph6, graph6_lines))
    if 2 * whole_graphs > len(lines) or (graph6_lines and suggested == "graph6"):
        return "graph6"
    if lines and _is_plantri(lines[0]):
        return "plantri"

    _refuse_unsupported(source)
    declared = _format_by_signature(source, suggested)
    if declared:
        return declared

    # Lines in graph6's alphabet with the wrong length are damaged graph6, and its reader will say so.
    # But `a|b` is in that alphabet too, and is more likely an edge.
    damaged_graphs = sum(b"|" not in match[0] or len(lines) == 1 for match in graph6_lines)
    if 2 * damaged_graphs > len(lines):
        return "graph6"

    from hcma.graphs.formats.rows.choice import choose_format

    return choose_format(source, suggested)


def _first_lines(source: Source) -> list[bytes]:
    """Up to 20 lines that have already arrived, and that are neither blank nor comments."""
    lines = [line.strip() for line in source.head[:65_536].split(b"\n")]
    return [line for line in lines if line and not line.startswith(b"#")][:20]


def _is_whole_graph6(line: re.Match[bytes]) -> bool:
    """Whether a line has a header or sparse6's colon, or the length that its number of vertices needs."""
    if line[0].startswith(b">>") or line["prefix"] == b":":
        return True

    data = line["data"]
    if data.startswith(b"~"):  # there are at least 63 vertices, which need over 300 characters
        return len(data) > 300

    n = data[0] - 63
    bits = n * n if line["prefix"] else n * (n - 1) // 2
    return len(data) - 1 == (bits + 5) // 6


def _is_plantri(line: bytes) -> bool:
    """Whether a line is a number n and then n lists of letters, as in `4 bcd,adc,abd,acb`."""
    match = _PLANTRI_LINE.fullmatch(line)
    return match is not None and int(match["n"]) == match["lists"].count(b",") + 1


def _refuse_unsupported(source: Source) -> None:
    """Refuse by name a format that hcma knows and does not read."""
    remedy = "save the graph as an edge list or GraphML"
    for name, signature in UNSUPPORTED.items():
        found = re.search(signature, source.text[:2000], re.I | re.M)
        if found:
            raise source.error_at(found.end(), f"this looks like {name}; {remedy}")

    if source.extension in ("tgf", "lgl"):
        raise source.error(f"hcma does not read .{source.extension} files; {remedy}")


def _format_by_signature(source: Source, suggested: str | None) -> str | None:
    """The format that the text declares, or None if it declares none."""
    long_start = source.text[:1_000_000]
    short_start = long_start[:65_536]
    for name, format in FORMATS.items():
        start = long_start if name == "dimacs" else short_start  # DIMACS files can open with long comments
        if format.signature and re.search(format.signature, start, re.I | re.M):
            return name

    edges = _DIMACS_WITHOUT_PROBLEM_LINE.search(long_start)
    if edges:
        raise source.error_at(edges.end(), "these are DIMACS edges, but the line `p edge <n> <m>` is missing")

    telling = _TELLING_CHARACTERS.get(suggested or "", "")
    return suggested if any(character in long_start for character in telling) else None
