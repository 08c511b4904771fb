import io

import pytest

import hcma
from hcma.graphs.formats.source import opened
from hcma.graphs.formats.tour import tour_in, write_tour

ODD = ["a\n-1\nEOF", 'say "x"', "-1", "EOF", "# no", "Köln", "x\u2028y", "x\xa0y", "\x1b[2J", "back\\"]


def read_tour(file, graph):
    with opened(file) as source:
        return tour_in(source, graph)


def ring(labels):
    n = len(labels)
    return hcma.Graph.from_edges(n, [(v, (v + 1) % n) for v in range(n)], labels=labels)


@pytest.mark.parametrize("labels", [range(1, 5), range(4), range(-2, 2), ODD, ["2", "1", "x", "03"]])
def test_any_labels_come_back(labels, saved):
    out = io.BytesIO()
    write_tour("two\nlines", list(labels)[::-1], out)
    assert len(out.getvalue().decode().splitlines()) == len(labels) + 7
    assert read_tour(saved(out.getvalue()), ring(labels)) == (list(labels)[::-1], [])


@pytest.mark.parametrize(
    "content",
    [
        "TYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n  2  1 4\n 3\n-1\n-1\nEOF\n",
        "tour_section\r\n2\r\n1\r\n4\r\n3".encode("utf-16"),
        "2, 1, 4, 3\n",
        "2 1 4 3 2\n",
        "4\n1 0 3\n2 \n",
        '{"cycle": [2, 1, 4, 3]}\n',
    ],
)
def test_forms_of_one_tour(content, saved):
    assert read_tour(saved(content), ring(range(1, 5)))[0] == [2, 1, 4, 3]


@pytest.mark.parametrize("content", ["TOUR_SECTION\n2\n1\n4\n3\n-1\n", "4\n1 0 3 2\n"])
@pytest.mark.parametrize("labels", [range(4), "wxyz"])
def test_other_solvers_give_positions(content, labels, saved):
    order, notes = read_tour(saved(content), ring(labels))
    assert order == [labels[v] for v in (1, 0, 3, 2)]
    assert "positions" in notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no tour"),
        ("DIMENSION : 4\nTOUR_SECTION\n1\n2\n", "line 4: .*truncated"),
        ("TOUR_SECTION\n1\nx\n", "line 3: .*'x'"),
        ("TOUR_SECTION\n1 2 3 4 -1\n4 3 2 1 -1\n", "line 3: .*one tour"),
        ("TYPE : HCP\nEDGE_DATA_SECTION\n1 2\n", "not a tour"),
        ('{"cycle": null}', "no cycle"),
    ],
)
def test_faults(content, message, saved):
    with pytest.raises(hcma.InputError, match=message):
        read_tour(saved(content), ring(range(1, 5)))
