"""The table of formats: each one's reader, file extensions and signature.

This module imports nothing of hcma, so that `hcma --help` can list the formats without loading a reader.
"""

from typing import NamedTuple


class Format(NamedTuple):
    """One format that hcma reads."""

    module: str  # the reader, whose `read(source)` yields a `Reading` for each graph
    extensions: str = ""  # separated by spaces
    signature: str = ""  # a regular expression that only this format matches near its start
    options: tuple[str, ...] = ()  # which of `columns`, `edge_weight` and `predicate` the reader takes


# Signatures are matched without regard to case, and ^ and $ match at every line.

# `digraph name {`, with comments anywhere between. An edge list's `graph name {'weight': 1}` is not DOT.
_DOT_SPACE = r"(?:\s++|/\*(?s:.*?)\*/|//.*+|#.*+)*+"
_DOT_NAME = r'(\w++|"[^"]*+")?'
_DOT = rf"\A{_DOT_SPACE}(strict\s+)?(di)?graph\b{_DOT_SPACE}{_DOT_NAME}{_DOT_SPACE}\{{(?!['}}].*\n.)"

# An object, a nested list, or a list on each line. A Markdown code fence may come first.
_JSON = r'\A\s*(```\w*\s+)?(\{\s*["}]|\[\s*[\[{]|\[.*\]\n\[)'

# With its flag -q, listg prints only the number of vertices above the rows.
_LISTG_NEIGHBOURS = r" +[01] :[\d\s]*;"
_LISTG_MATRIX = r"([01]{2,} *\n){2}"
_LISTG_TRIANGLE = r"([01] )++[01]\n(.+\n)*+(?<=\n[01]\n)"
_LISTG_QUIET = rf"[1-9]\d* *\n({_LISTG_NEIGHBOURS}|{_LISTG_MATRIX}|{_LISTG_TRIANGLE})"
_LISTG = rf"\A\s*(Graph \d+, order \d+\.|{_LISTG_QUIET})"

_TSPLIB_KEYWORD = r"(DIMENSION|EDGE_DATA_FORMAT|EDGE_WEIGHT_TYPE)[ \t]*[:=]|TYPE[ \t]*:"
_TSPLIB = rf"^[ \t]*({_TSPLIB_KEYWORD}|\w+_SECTION[ \t:]*$)|\A\s*NAME[ \t]*:"

# Comments, and then `p edge n m`. An edge list can have vertices called c and p, but hardly in this shape.
_DIMACS = r"\A(?:[ \t]*+(?:[c#%].*+)?\n)*+[ \t]*p([ \t]+[a-z]\S*)?[ \t]+\d+[ \t]+\d+[ \t]*$"

# Comments or facts without arguments, and then a fact such as `edge(1,2).`
_ASP = r"\A(?:\s++|%\*(?s:.*?)\*%|[%#].*+|[a-z]\w*+\.\s)*+[a-z]\w*+ ?\([^\n]*?\)[ \t]*+\.(?!\d)"

# The signatures are tried in this order.
FORMATS = {
    "mtx": Format("declared.matrix_market", signature=r"\A\s*%+MatrixMarket"),
    "graphml": Format("declared.graphml", signature=r"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    "dot": Format("declared.dot", "dot gv", _DOT),
    "json": Format("objects.json", "json jsonl ndjson", _JSON, options=("columns",)),
    "pajek": Format("declared.pajek", "net paj", r"^[ \t]*\*Vertices[ \t]+\d"),
    "listg": Format("declared.listg", signature=_LISTG),
    "tsplib": Format("declared.tsplib", signature=_TSPLIB, options=("edge_weight",)),
    "gml": Format("declared.gml", "gml", r"^[ \t]*graph\s*\["),
    "dimacs": Format("declared.dimacs", signature=_DIMACS),
    "pace": Format("declared.dimacs"),
    "asp": Format("declared.asp", "lp asp", _ASP, options=("predicate",)),
    "graph6": Format("declared.graph6", "g6 s6 d6"),
    "sparse6": Format("declared.graph6"),
    "digraph6": Format("declared.graph6"),
    "planar_code": Format("declared.planar_code", "planar_code plc pc"),
    "plantri": Format("declared.plantri"),
    "edgelist": Format("rows.edgelist", "edgelist edges el ncol", options=("columns",)),
    "pairs": Format("rows.pairs"),
    "adjlist": Format("rows.adjlist", "adjlist adj lst"),
    "neighbours": Format("rows.neighbours", "neighbours neighbors"),
    "metis": Format("rows.metis", "graph metis"),
    "adjacency": Format("rows.adjacency", "adjacency mat", options=("edge_weight",)),
    "xlsx": Format("rows.edgelist"),  # once unpacked, a sheet may be in any format of rows
}

# The signatures of formats that hcma does not read. They are refused by name, and not misread as rows.
UNSUPPORTED = {
    "GEXF": r"<gexf\b",
    "a web page": r"\A\s*<(!DOCTYPE )?html",
    "Cytoscape's CX": r'\A\s*\[\s*\{\s*"(numberVerification|CXVersion)"',
    "SteinLib's STP": r"\A\s*33D32945|^SECTION[ \t]+(Graph|Comment)[ \t]*$",
    "Netdraw's VNA": r"\A\s*\*(node|tie) (data|properties)",
    "Tulip's TLP": r"\A\s*\(tlp\b",
    "LEDA's format": r"^LEDA\.GRAPH",
    "GDF": r"\A\s*nodedef>",
    "UCINET's DL": r"\A\s*dl[\s,]+n\s*=",
    "dreadnaut's input": r"^n=\d+ .*g$|\A;n\d+",
    "Graphviz's plain output": r"\Agraph [\d. ]+\nnode ",
    "igraph's summary": r"\AIGRAPH [UD]",
    "networkx's multiline adjacency list": r"\A#.*\n# GMT .*\n#.*\n(?:.*+(?<=\d)\n)++.*\{",
}
