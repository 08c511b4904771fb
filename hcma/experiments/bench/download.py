"""Fetching and unpacking the FHCP Challenge Set."""

import hashlib
import http.client
import os
import re
import tempfile
import urllib.request
from pathlib import Path
from typing import Any, BinaryIO

from hcma.runtime.errors import InputError
from hcma.runtime.version import __version__

ADDRESS = (
    "https://sites.flinders.edu.au/flinders-hamiltonian-cycle-project"
    "/wp-content/uploads/sites/18/2020/01/FHCPCS.7z"
)
SHA256 = "2f86aaf525977d1e45f1270c06d8153f3d84d32bd391b4058764c3c85db04f79"

MAX_ARCHIVE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
TIMEOUT_SECONDS = 60

_GRAPH = re.compile(r"graph[0-9]+\.hcp")


def fetch_graphs(source: str, sha256: str, folder: str) -> int:
    """Put the archive's graphs in `folder`, and count them. No graph appears unless all are sound."""
    try:
        import py7zr
    except ImportError:
        raise InputError("unpacking needs py7zr: install hcma with its extra, 'hcma[download]'") from None

    sha256 = sha256.strip().lower()
    if not re.fullmatch(r"[0-9a-f]{64}", sha256):
        raise InputError("a SHA-256 hash has 64 hexadecimal digits")
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder")
    Path(folder).mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory(prefix=".hcma-", dir=folder) as draft, tempfile.TemporaryFile() as file:
        found = _copy(source, file)
        if found != sha256:
            raise InputError(
                f"{source} has the SHA-256 hash {found}, not {sha256}; "
                "if you trust this archive, give its hash with --sha256"
            )

        file.seek(0)
        try:
            with py7zr.SevenZipFile(file) as archive:
                names = _graph_members(archive.files, source)
                archive.extract(draft, targets=names)
        except InputError:
            raise
        except Exception as error:  # py7zr passes on the errors of each decompressor
            raise InputError(f"cannot unpack {source} as a 7z archive: {error}") from None

        _move([Path(draft, name) for name in names], Path(folder))
    return len(names)


def _copy(source: str, out: BinaryIO) -> str:
    """Copy the archive from a file or an address into `out`, and return its SHA-256 hash."""
    digest = hashlib.sha256()
    try:
        with _open(source) as stream:
            while block := stream.read(2**20):
                digest.update(block)
                out.write(block)
                if out.tell() > MAX_ARCHIVE_BYTES:
                    raise ValueError(f"it is longer than the limit of {MAX_ARCHIVE_BYTES:,} bytes")
            if getattr(stream, "length", None):  # the bytes that a server promised and did not send
                raise ValueError(f"the transfer broke off after {out.tell():,} bytes")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"cannot fetch {source}: {getattr(error, 'strerror', None) or error}") from None
    return digest.hexdigest()


def _open(source: str) -> Any:
    if not source.lower().startswith(("http://", "https://")):
        return open(source, "rb")
    request = urllib.request.Request(source, headers={"User-Agent": f"hcma/{__version__}"})
    return urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS)


def _graph_members(members: Any, source: str) -> list[str]:
    """Check the members of an archive, and return the paths of those that are named like graphs."""
    graphs: dict[str, str] = {}
    size = 0
    for member in members:
        *folders, name = re.split(r"[/\\]", member.filename)
        leaves_folder = ".." in (*folders, name) or "" in folders
        if leaves_folder or member.is_symlink or member.is_junction or member.is_socket:
            raise InputError(f"{source} is unsafe: {member.filename!r} is a link, or leaves the folder")

        if _GRAPH.fullmatch(name) and not member.is_directory:
            if name in graphs:
                raise InputError(f"{source} holds {name} twice")
            graphs[name] = member.filename
        size += member.uncompressed

    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
    if not graphs:
        raise InputError(f"{source} holds no file named like graph1.hcp")
    return list(graphs.values())


def _move(files: list[Path], folder: Path) -> None:
    """Move all the files into `folder`, or none if one would replace a file with other content."""
    for file in files:
        file.chmod(0o644)
        target = folder / file.name
        is_same = target.is_file() and target.read_bytes() == file.read_bytes()
        if os.path.lexists(target) and not is_same:
            raise InputError(
                f"{target} exists and differs from the archive's; move it, or use another folder"
            )

    for file in files:
        file.replace(folder / file.name)
