"""Every format, declared once. This imports nothing, so that `hcma --help` can list them."""

from typing import NamedTuple


class Format(NamedTuple):
    module: str  # its `read(source)` yields a `Reading` for each graph
    extensions: str = ""
    mark: str = ""  # a pattern that only this format has near its start
    takes: tuple[str, ...] = ()  # the options that pick its edges


_GAP = r"(?:\s++|/\*(?s:.*?)\*/|//.*+|#.*+)*+"
_DOT = rf'\A{_GAP}(strict\s+)?(di)?graph\b{_GAP}(\w++|"[^"]*+")?{_GAP}\{{(?![\'}}].*\n.)'
_JSON = r'\A\s*(```\w*\s+)?(\{\s*["}]|\[\s*[\[{]|\[.*\]\n\[)'
# With listg -q, only the order stands above the first row.
_QUIET = r"[1-9]\d* *\n( +[01] :[\d\s]*;|([01]{2,} *\n){2}|([01] )++[01]\n(.+\n)*+(?<=\n[01]\n))"
_TSPLIB = r"^[ \t]*((DIMENSION|EDGE_DATA_FORMAT|EDGE_WEIGHT_TYPE)[ \t]*[:=]|TYPE[ \t]*:|\w+_SECTION[ \t:]*$)"
# Only comments may come first. An edge list can have vertices called c and p, but hardly in this shape.
_DIMACS = r"\A(?:[ \t]*+(?:[c#%].*+)?\n)*+[ \t]*p([ \t]+[a-z]\S*)?[ \t]+\d+[ \t]+\d+[ \t]*$"
_FACT = r"\A(?:\s++|%\*(?s:.*?)\*%|[%#].*+)*+[a-z]\w*+ ?\([^\n]*?\)[ \t]*+\.(?!\d)"

# The marks are tried in this order.
FORMATS = {
    "mtx": Format("declared.matrix_market", mark=r"\A\s*%+MatrixMarket"),
    "graphml": Format("declared.graphml", mark=r"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    "dot": Format("declared.dot", "dot gv", _DOT),
    "json": Format("objects.json", "json jsonl ndjson", _JSON, ("columns",)),
    "pajek": Format("declared.pajek", "net paj", r"^[ \t]*\*Vertices[ \t]+\d"),
    "listg": Format("declared.listg", mark=rf"\A\s*(Graph \d+, order \d+\.|{_QUIET})"),
    "tsplib": Format("declared.tsplib", "", rf"{_TSPLIB}|\A\s*NAME[ \t]*:", ("edge_weight",)),
    "gml": Format("declared.gml", "gml", r"^[ \t]*graph\s*\["),
    "dimacs": Format("declared.dimacs", mark=_DIMACS),
    "pace": Format("declared.dimacs"),
    "asp": Format("declared.asp", "lp asp", _FACT, ("predicate",)),
    "graph6": Format("declared.graph6", "g6 s6 d6"),
    "sparse6": Format("declared.graph6"),
    "digraph6": Format("declared.graph6"),
    "planar_code": Format("declared.planar_code", "planar_code plc pc"),
    "plantri": Format("declared.plantri"),
    "edgelist": Format("rows.edgelist", "edgelist edges el ncol", takes=("columns",)),
    "pairs": Format("rows.pairs"),
    "adjlist": Format("rows.adjlist", "adjlist adj lst"),
    "neighbours": Format("rows.neighbours", "neighbours neighbors"),
    "metis": Format("rows.metis", "graph metis"),
    "adjacency": Format("rows.adjacency", "adjacency mat", takes=("edge_weight",)),
    "xlsx": Format("rows.edgelist"),  # or any other rows, once the sheet is unpacked
}

# Formats that are known by their own marks too, and that hcma does not read.
FOREIGN = {
    "GEXF": r"<gexf\b",
    "a web page": r"\A\s*<(!DOCTYPE )?html",
    "LEDA's format": r"^LEDA\.GRAPH",
    "GDF": r"\A\s*nodedef>",
    "UCINET's DL": r"\A\s*dl[\s,]+n\s*=",
    "dreadnaut's input": r"^n=\d+ .*g$|\A;n\d+",
    "Graphviz's plain output": r"\Agraph [\d. ]+\nnode ",
    "igraph's summary": r"\AIGRAPH [UD]",
    "networkx's multiline adjacency list": r"\A#.*\n# GMT .*\n#.*\n(?:.*+(?<=\d)\n)++.*\{",
}
