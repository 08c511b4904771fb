import gzip
import json

import pytest

from hcma import InputError, Study
from hcma.experiments.bench.results import ResultsFile, read_results
from hcma.graphs.generate.classic import knight, petersen
from tests.experiments.tools import VERSION_1, load, row, save, write_graphs


def read(path, note=print):
    return read_results([str(path)], note)


def test_version_1_opens(command):
    """The fixture stands for what users have stored. Never regenerate it."""
    rows = read(VERSION_1)
    assert [(each.name, each.settings["strategy"], each.status) for each in rows] == [
        ("gp-5-2", "dp", "non-hamiltonian"),
        ("gp-5-2", "lkh", "unknown"),
        ("knight-6x6", "dp", "hamiltonian"),
        ("knight-6x6", "lkh", "hamiltonian"),
    ]
    status, output, _ = command("report", VERSION_1)
    assert status == 0
    assert "lkh dp-share=0.25 lkh-params=patching" in output


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "format version 2.*upgrade hcma"),
        ({"format": None}, "not a row that 'hcma bench' wrote"),
        ({"version": "1"}, "'version' is missing or damaged"),
        ({"status": "Hamiltonian"}, "status 'Hamiltonian' is not one of"),
        ({"seconds": "fast"}, "'seconds' is damaged"),
        ({"seconds": float("nan")}, "'seconds' is damaged"),
        ({"operators": {"steering": "mine.py:Penalties"}}, "'operators' is damaged"),
        ({"settings": {}}, "'strategy' is missing"),
    ],
)
def test_a_row_that_cannot_be_trusted_is_refused_with_its_line(tmp_path, change, cause):
    good = load(VERSION_1)[0]
    (path := tmp_path / "r.jsonl").write_text(f"{json.dumps(good)}\n{json.dumps(good | change)}\n")
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read(path)
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        ResultsFile(str(path)).finished()


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n\r\n").encode(),
        lambda text: text.rstrip().encode(),
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace('"vertices":36', '"vertices":36.0').encode(),
        lambda text: (text * 2).encode(),
        lambda text: text.replace('"run":', '"later_field":1,"run":').encode(),
    ],
)
def test_a_file_saved_another_way_reads_the_same(tmp_path, saved):
    (path := tmp_path / "r.jsonl").write_bytes(saved(VERSION_1.read_text()))
    assert read(path) == read(VERSION_1)


def test_a_row_torn_at_any_byte_is_dropped_and_a_whole_one_kept(tmp_path):
    first, second, third = rows = [row(name) for name in "abc"]
    path, line = tmp_path / "r.jsonl", second.to_line()
    for cut in [*range(1, 30), len(line) // 2, len(line) - 2, len(line) - 1]:
        path.write_bytes(first.to_line() + line[:cut])
        notes, whole = [], cut == len(line) - 1
        assert (read(path, notes.append), len(notes)) == (rows[: 1 + whole], 1 - whole)
        ResultsFile(str(path)).add(third)
        assert [each["name"] for each in load(path)] == (["a", "b", "c"] if whole else ["a", "c"])


@pytest.mark.parametrize("content", [b"my notes", b"my notes\n", b'{"name": "g"}', "{}".encode("utf-16")])
def test_a_file_of_another_kind_is_left_as_it_is(tmp_path, content):
    (path := tmp_path / "r.jsonl").write_bytes(content)
    with pytest.raises(InputError):
        ResultsFile(str(path)).add(row())
    assert path.read_bytes() == content


def test_each_writer_sees_the_other_s_rows(tmp_path):
    path = save([], tmp_path / "r.jsonl")
    one, other = ResultsFile(path), ResultsFile(path)
    one.add(row("a"))
    other.add(row("b"))
    one.add(row("b", 2.0))
    assert one.finished() == other.finished() == {row("a").run, row("b").run}
    assert [each["seconds"] for each in load(tmp_path / "r.jsonl")] == [1, 1]


def test_a_crash_gives_way_to_a_later_row_and_is_stored_once(tmp_path):
    crash = row(fields={"run": "r", "status": "crashed", "reason": "no space left"})
    results = ResultsFile(str(path := tmp_path / "r.jsonl"))
    results.add(crash)
    results.add(crash)
    assert (results.finished(), read(path)) == (set(), [crash])

    success = row(fields={"run": "r"})
    results.add(success)
    results.add(crash)
    assert (results.finished(), read(path), len(load(path))) == ({"r"}, [success], 2)


def test_a_campaign_of_the_first_release_can_be_finished(tmp_path, command):
    (path := tmp_path / "r.jsonl").write_bytes(VERSION_1.read_bytes())
    graphs = write_graphs(tmp_path / "graphs", petersen(5, 2), knight(6, 6))
    flags = "--strategy dp --dp-states 300000 --dp-share 0.25 --time-limit 0.5 --seeds 2 --any-release"
    status, _, messages = command("bench", graphs, *flags.split(), "-o", path)
    assert (status, f"4 runs: 2 in {path}, 2 to do" in messages) == (0, True)
    assert path.read_bytes().startswith(VERSION_1.read_bytes())


def test_releases_are_joined_on_request_and_a_run_counts_once(tmp_path):
    rows = [row(seed=seed, fields={"hcma": release}) for seed, release in [(0, "1"), (1, "1"), (1, "2")]]
    path = save(rows, tmp_path / "r.jsonl")
    assert Study.load(path).setups == ["auto hcma=1", "auto hcma=2"]
    assert repr(Study.load(path, any_release=True)) == "<Study of 2 runs on 1 graph: auto>"
