import hashlib
import io
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import py7zr
import pytest

from hcma.experiments.bench import download

GRAPHS = {"FHCPCS/graph1.hcp": b"one", "FHCPCS/graph2.hcp": b"two", "FHCPCS/readme.txt": b"other"}


def packed(members):
    out = io.BytesIO()
    with py7zr.SevenZipFile(out, "w", filters=[{"id": py7zr.FILTER_LZMA2, "preset": 0}]) as archive:
        for name, content in members.items():
            archive._writestr(content, name)  # the public method refuses the unsafe names
    return out.getvalue()


@pytest.fixture
def serve(monkeypatch):
    """Serves some bytes on loopback in place of the official archive."""
    monkeypatch.setenv("no_proxy", "*")
    reply = {}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(reply["status"])
            self.send_header("Content-Length", str(len(reply["body"]) + reply["missing"]))
            self.end_headers()
            self.wfile.write(reply["body"])

    def offer(body, status=200, missing=0):
        reply.update(body=body, status=status, missing=missing)
        monkeypatch.setattr(download, "SHA256", hashlib.sha256(body).hexdigest())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        monkeypatch.setattr(download, "ADDRESS", f"http://127.0.0.1:{server.server_port}/FHCPCS.7z")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield offer
        server.shutdown()


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_graphs_arrive_and_a_second_download_changes_nothing(tmp_path, serve, command):
    serve(packed(GRAPHS))
    for _ in range(2):
        assert command("download", "fhcp", tmp_path / "new" / "fhcp")[0] == 0
        assert contents(tmp_path / "new" / "fhcp") == {"graph1.hcp": b"one", "graph2.hcp": b"two"}


def test_another_archive_needs_its_own_hash(tmp_path, command):
    (archive := tmp_path / "mine.7z").write_bytes(packed(GRAPHS))
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()
    fetch = ["download", "fhcp", tmp_path / "fhcp", "--from", archive]
    status, _, messages = command(*fetch)
    assert (status, digest in messages, contents(tmp_path / "fhcp")) == (2, True, {})
    assert command(*fetch, "--sha256", digest.upper())[0] == 0
    assert len(contents(tmp_path / "fhcp")) == 2


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ({"body": b"", "status": 404}, "404"),
        ({"body": packed(GRAPHS), "missing": 10}, "broke off"),
        ({"body": b"<html>Please log in</html>"}, "as a 7z archive"),
        ({"body": packed({"notes.txt": b""})}, "holds no file"),
        ({"body": packed({**GRAPHS, "../../graph3.hcp": b"x"})}, "unsafe"),
        ({"body": packed({**GRAPHS, "again/graph1.hcp": b"x"})}, "twice"),
        ({"body": packed({"graph1.hcp": bytes(2000)})}, "limit of 1,000 bytes"),
    ],
)
def test_a_bad_download_names_its_cause_and_leaves_no_file(
    tmp_path, serve, command, monkeypatch, reply, cause
):
    monkeypatch.setattr(download, "MAX_UNPACKED_BYTES", 1000)
    serve(**reply)
    status, _, messages = command("download", "fhcp", tmp_path / "fhcp")
    assert (status, cause in messages) == (2, True)
    assert list(tmp_path.rglob("*")) == [tmp_path / "fhcp"]


def test_a_link_is_refused(tmp_path, serve, command):
    (tmp_path / "private").write_text("private")
    (link := tmp_path / "link").symlink_to("private")
    with py7zr.SevenZipFile(tmp_path / "links.7z", "w") as archive:
        archive.write(link, "graph1.hcp")
    serve((tmp_path / "links.7z").read_bytes())
    assert "unsafe" in command("download", "fhcp", tmp_path / "fhcp")[2]


def test_a_file_of_the_user_s_is_not_overwritten(tmp_path, serve, command):
    serve(packed(GRAPHS))
    (tmp_path / "graph2.hcp").write_bytes(b"mine")
    assert command("download", "fhcp", tmp_path)[0] == 2
    assert contents(tmp_path) == {"graph2.hcp": b"mine"}
