"""Recognises a format by what the file declares, how it begins, and its extension."""

import re
from dataclasses import replace

from hcma.graphs.formats.catalogue import FOREIGN, FORMATS
from hcma.graphs.formats.source import Source

_EXTENSIONS = {extension: name for name, format in FORMATS.items() for extension in format.extensions.split()}
_NAUTY_LINE = re.compile(rb"(?:>>\w+<<)?([:&+]?)([?-~]+)|>>\w+<<")
_PLANTRI_LINE = re.compile(rb"(\d{1,3}) ([a-\xff]+(?:,[a-\xff]*)+)")


def format_of(source: Source) -> str:
    format = source.options.format
    if (not format or FORMATS[format].module.startswith("rows")) and source.magic.startswith(b"PK\x03\x04"):
        from hcma.graphs.formats.raw.workbook import unpack

        unpack(source)
    if format == "xlsx":  # that names only the wrapping
        source.options = replace(source.options, format=None)
    format = source.options.format or _detected(source)
    for option in {option for each in FORMATS.values() for option in each.takes} - {*FORMATS[format].takes}:
        if getattr(source.options, option) is not None:
            takers = " and ".join(name for name, each in FORMATS.items() if option in each.takes)
            raise source.error(f"--{option.replace('_', '-')} is for {takers}, and this is read as {format}")
    return format


def _detected(source: Source) -> str:
    suggested = _EXTENSIONS.get(source.extension)
    if source.magic.startswith(b">>plan") or suggested == "planar_code":
        return "planar_code"
    # Streams are decided on what has arrived, since the rest may be long in coming.
    lines = [line.strip() for line in source.head[:65_536].split(b"\n")]
    lines = [line for line in lines if line and not line.startswith(b"#")][:20]
    nauty = [match for line in lines if (match := _NAUTY_LINE.fullmatch(line))]
    if nauty and nauty[0][1] == b"+" and _is_whole(nauty[0]):
        raise source.error("this is GAP's old digraph6, with a +; save it again with a current Digraphs")
    if 2 * sum(map(_is_whole, nauty)) > len(lines) or (nauty and suggested == "graph6"):
        return "graph6"
    plantri = _PLANTRI_LINE.fullmatch(lines[0] if lines else b"")
    if plantri and int(plantri[1]) == plantri[2].count(b",") + 1:
        return "plantri"
    if format := _declared(source):
        return format
    if 2 * sum(b"|" not in match[0] or len(lines) == 1 for match in nauty) > len(lines):
        return "graph6"  # a damaged one, which its reader will say
    from hcma.graphs.formats.rows.choice import choose

    return choose(source, suggested)


def _is_whole(line: re.Match[bytes]) -> bool:
    """Whether a line in graph6's alphabet has a mark, or the length that its number of vertices asks for."""
    mark, data = line[1], line[2]
    if line[0].startswith(b">>") or mark == b":":
        return True
    if data[0] == 126:
        return len(data) > 300
    n = data[0] - 63
    return len(data) - 1 == ((n * n if mark else n * (n - 1) // 2) + 5) // 6


def _declared(source: Source) -> str | None:
    start, fix = source.text[:1_000_000], "save the graph as an edge list or GraphML"
    for kind, sign in FOREIGN.items():
        if found := re.search(sign, start[:2000], re.I | re.M):
            raise source.error_at(found.end(), f"this looks like {kind}; {fix}")
    if source.extension in ("tgf", "lgl"):
        raise source.error(f"hcma does not read .{source.extension} files; {fix}")
    for name, format in FORMATS.items():
        if format.mark and re.search(format.mark, start if name == "dimacs" else start[:65_536], re.I | re.M):
            return name
    if edge := re.search(r"\A(?:[ \t]*+(?:c(?:[ \t].*+)?)?\n)*+(?=(e \d+ \d+\n){2})", start):
        raise source.error_at(edge.end(), "these are DIMACS edges, but the line `p edge <n> <m>` is missing")
    # With a format's extension and its brackets, a file is that format, however oddly it begins.
    suggested = _EXTENSIONS.get(source.extension, "")
    brackets = {"dot": "{}", "json": "{[", "gml": "[]", "asp": "()", "pajek": "*"}.get(suggested, "")
    return suggested if any(bracket in start for bracket in brackets) else None
