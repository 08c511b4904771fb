"""What holds for every format: encodings, compression, limits and damage."""

import bz2
import csv
import gzip
import lzma
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hcma
from hcma.graphs.formats import FORMATS
from hcma.graphs.formats.raw import stream
from hcma.runtime import limits
from tests.graphs.formats.samples import PRISM, SAMPLES, pairs

SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "upper": lambda text: text.replace('<?xml version="1.0"?>', "").upper().encode(),
    "lower": lambda text: text.lower().encode(),
    "padded": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip": lambda text: (
        gzip.compress(text[:30].encode("utf-16")) + gzip.compress(text[30:].encode("utf-16-le"))
    ),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_format_survives(saving, parse):
    for name, text in SAMPLES.items():
        assert pairs(parse(SAVINGS[saving](text))) == PRISM, name


@pytest.mark.parametrize("saving", SAVINGS)
def test_blocks_may_end_anywhere(saving, parse, monkeypatch):
    monkeypatch.setattr(stream, "BLOCK", 7)
    assert pairs(parse(SAVINGS[saving](SAMPLES["tsplib"]), format="tsplib")) == PRISM


@pytest.mark.parametrize(
    ("file", "name"), [("graph48.hcp.gz", "graph48"), ("g5.flower.hcp", "g5.flower"), ("p0.25", "p0.25")]
)
def test_the_name_loses_its_extensions(file, name, saved):
    assert hcma.read(saved(SAMPLES["pace"], file)).name == name


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_truncated_compression_is_refused(compress, parse):
    with pytest.raises(hcma.InputError, match="truncated"):
        parse(compress(SAMPLES["spaces"].encode())[:-3])


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in ("spaces", "csv")])
def test_no_truncation_is_silent(name, parse):
    text = SAMPLES[name]
    for length in range(len(text) // 2, len(text)):
        try:
            graph = parse(text[:length])
        except hcma.InputError:
            continue
        assert pairs(graph) == PRISM or "truncated" in " ".join(graph.notes), length


@pytest.mark.parametrize(
    "content",
    [
        "TYPE : HCP\nDIMENSION : 1000000000000\nEDGE_DATA_SECTION\n1 2\n-1\n",
        "p edge 1000000000000 1\ne 1 2\n",
        "p edge 5 1000000000000\ne 1 2\n",
        "%%MatrixMarket matrix coordinate pattern general\n9 9 1000000000000\n1 2\n",
        "%%MatrixMarket matrix array real general\n1000000 1000000\n1\n",
        ":~~~~~~~~\n",
    ],
)
def test_sizes_past_the_limits_are_refused(content, parse):
    with pytest.raises(hcma.LimitError, match=r"line \d.*limit"):
        parse(content)


def test_a_file_just_within_the_limit_is_read_whole(parse, monkeypatch):
    monkeypatch.setattr(stream, "BLOCK", 50)
    monkeypatch.setattr(limits, "MAX_BYTES", 40_000)
    assert parse(gzip.compress(b"".join(b"%d %d\n" % (v, v + 1) for v in range(4000)))).m == 4000


@pytest.mark.parametrize("filling", [b"1 2\n", b"~"])
def test_decompressed_size_is_limited(filling, parse, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    with pytest.raises(hcma.LimitError, match="100,000 bytes"):
        parse(gzip.compress(filling * 3_000_000))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("# nothing\n", "no edges"),
        (b"PK\x03\x04....", "save it as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text"),
    ],
)
def test_other_files_are_named(content, cause, parse):
    with pytest.raises(hcma.InputError, match=f"graph.*{cause}"):
        parse(content)


def test_bad_paths_and_formats(tmp_path, parse):
    for path, cause in [(tmp_path / "absent", "no such file"), (tmp_path, "directory"), (3, "path")]:
        with pytest.raises(hcma.InputError, match=cause):
            hcma.read(path)
    with pytest.raises(hcma.InputError, match="the formats are"):
        parse("1 2\n", format="png")


ORIGINALS = [
    *SAMPLES.values(),
    "IheA@GUAo\n:Fa@x^\n&DI?AO?\n",
    '"a b";c\nc;d\nd;"a b"\n',
    "0 1 1\n1 0 1\n1 1 0\n",
]
PIECES = [
    "",
    "\n",
    " ",
    "-1",
    "0",
    "7",
    "9" * 30,
    "-",
    '"',
    ",",
    ";",
    "\t",
    "#",
    "[",
    "]",
    "<",
    "é",
    "٣",
    "²",
    "e",
]
PIECES += ["EOF", "1e99", "nan", "\x0c", "\x1c", "\x85", "~", "+", "9" * 5000]


@settings(max_examples=1500)
@given(data=st.data())
def test_a_mutated_file_gives_a_graph_or_one_message(data, saved):
    content = data.draw(st.sampled_from(ORIGINALS)).encode()
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        piece = data.draw(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2))
        content = content[:at] + piece + content[at + data.draw(st.sampled_from([0, 1, 2, 9, 999])) :]
    path = saved(content)
    try:
        graphs = list(hcma.read_all(path, format=data.draw(st.none() | st.sampled_from([*FORMATS]))))
    except hcma.InputError as error:
        assert re.fullmatch(rf"{re.escape(str(path))}(, line \d+)?: .{{1,500}}", str(error))
    else:
        assert all(len(set(graph.labels)) == graph.n for graph in graphs if graph.n < 1000)


def test_real_files_have_their_published_sizes(shared):
    with open(shared / "inputs" / "answers.tsv") as answers:
        for row in csv.DictReader(answers, delimiter="\t"):
            graph = hcma.read(shared / "inputs" / row["file"])
            assert (graph.n, graph.m) == (int(row["vertices"]), int(row["edges"])), row["file"]
