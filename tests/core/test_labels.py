"""Labels of unusual kinds give the right answer, or one of hcma's own errors."""

import numpy as np
import pytest

import hcma

SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]


@pytest.mark.parametrize("labels", ["wxyz", np.array(list("wxyz")), tuple("wxyz")])
def test_the_end_of_a_path_is_a_whole_label(labels):
    graph = hcma.Graph.from_edges(4, SQUARE, labels=labels)
    assert hcma.solve(graph, start="x").cycle[0] == "x"
    for stranger in ("xy", 1):
        with pytest.raises(hcma.InputError, match="not a vertex"):
            hcma.solve(graph, start=stranger)


@pytest.mark.parametrize("cycle", [5, [[0], [1], [2], [3]]])
def test_verify_refuses_what_is_no_sequence_of_labels(cycle):
    with pytest.raises(hcma.InvalidCycleError, match="sequence of the graph's labels"):
        hcma.verify(SQUARE, cycle)


def test_verify_says_that_repeated_labels_cannot_name_a_cycle():
    with pytest.raises(hcma.InputError, match="same label"):
        hcma.verify(hcma.Graph.from_edges(4, SQUARE, labels="aabc"), list("aabc"))


def test_a_forced_loop_is_dropped_with_a_note():
    assert hcma.Graph.from_edges(4, SQUARE, forced=[(2, 2)]).notes == ("dropped 1 loop",)
