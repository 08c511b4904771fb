"""A sample of scripts/writers.py: every writer of other tools, each with one of its graphs."""

from itertools import cycle

import pytest

from scripts import writers


@pytest.mark.parametrize("tool", writers.TOOLS)
def test_the_same_graph_or_a_note_or_a_refusal_with_sound_advice(tool, tmp_path):
    each_writer, installed = writers.TOOLS[tool]
    if not installed:
        pytest.skip(f"{tool} is absent")
    cases = zip(each_writer(), cycle(writers.graphs().items()))
    found = {(w.name, w.extension, name): writers.outcome(w, g, tmp_path / name) for w, (name, g) in cases}
    assert [case for case, outcome in found.items() if outcome in writers.FAULTS] == []
    assert list(found.values()).count("same") > len(found) / 2


def test_a_misreading_is_noticed(tmp_path):
    ring = writers.graphs()["ring"]
    for text, expected in [("0 1\n1 2\n2 0\n", "no note"), ("0 1\n1 2\n2 9\n", "a note")]:
        writer = writers.Writer("faulty", "txt", lambda *_, text=text: text)
        assert writers.outcome(writer, ring, tmp_path / "ring") == f"other, with {expected}"


@pytest.mark.parametrize(("shape", "expected"), [("ring", writers.ADVISED), ("k33", writers.MISADVISED)])
def test_advice_is_followed(shape, expected, tmp_path):
    text = "".join(f"{v} meets {(v + 1) % 6}\n" for v in range(6))
    writer = writers.Writer("relations", "txt", lambda *_: text)
    assert writers.outcome(writer, writers.graphs()[shape], tmp_path / shape) == expected
