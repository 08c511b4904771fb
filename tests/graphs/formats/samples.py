"""One small graph, the triangular prism, written in every format."""

EDGES = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 5), (3, 6), (4, 5), (4, 6), (5, 6)]
PRISM = {frozenset(edge) for edge in EDGES}


def rows(template):
    return "".join(template.format(u=u, v=v) + "\n" for u, v in EDGES)


def nodes(template):
    return "".join(template.format(v=v) + "\n" for v in range(1, 7))


HEAD = "NAME : prism\nCOMMENT : café\nTYPE : HCP\nDIMENSION : 6\n"
SAMPLES = {
    "tsplib": HEAD + "EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n" + rows("{u} {v}") + "-1\nEOF\n",
    "adj_list": HEAD
    + "EDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n"
    + "1 2 3 4 -1\n2 3\n5 -1\n3 6 -1\n4 5 6 -1\n5 6 -1\n-1\nEOF\n",
    "dimacs": "c café\np edge 6 9\n" + rows("e {u} {v}"),
    "short_dimacs": "p 6 9\nc TYPE : HCP\nc DIMENSION : 6\n" + rows("e {u} {v}"),
    "pace": "c café\np tw 6 9\n" + rows("{u} {v}"),
    "spaces": "# café\n" + rows("{u} {v}"),
    "csv": "source,target,weight\n" + rows("{u},{v},0.5"),
    "graphml": '<?xml version="1.0"?>\n'
    + '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n<!-- café -->\n'
    + '<graph edgedefault="undirected">\n'
    + nodes('<node id="{v}"/>')
    + rows('<edge source="{u}" target="{v}"/>')
    + "</graph>\n</graphml>\n",
    "gml": 'Creator "café"\ngraph [\n'
    + nodes("node [ id {v} ]")
    + rows("edge [ source {u} target {v} ]")
    + "]\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n% café\n6 6 9\n" + rows("{v} {u}"),
}


def pairs(graph):
    """The edges by their labels: ordered if the graph is directed."""
    kind = tuple if graph.directed else frozenset
    return {kind((graph.labels[u], graph.labels[v])) for u, v in graph.edges.tolist()}
