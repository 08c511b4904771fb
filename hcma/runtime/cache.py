"""The folder in which compiled kernels are kept, with one file for each.

A file is named `STEM-VARIANT`. The stem identifies the kernel's code, and the variant identifies the types of
its arguments, the versions of the tools, and the processor. A file appears whole or not at all, and begins
with a checksum. So processes can share a folder without locks, and a damaged file counts as a missing one.
"""

import os
import tempfile
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

VARIABLE = "HCMA_CACHE_DIR"

_CHECKSUM_BYTES = 4


def folders() -> list[Path]:
    """The folders of the cache, in order of preference.

    All of them are read, so that a cache which root built serves every user. New kernels go to the first
    folder that can be written.
    """
    if chosen := os.environ.get(VARIABLE):
        return [Path(chosen)]
    if numba_folder := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(numba_folder, "hcma")]

    in_package = Path(__file__).parent / "__pycache__" / "kernels"
    in_home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "hcma")
    if not in_home.is_absolute():  # The user has no home folder.
        return [in_package]
    return [in_package, in_home]


def writable_folder() -> Path | None:
    """The folder that new kernels go to, or None if no folder can be written."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def why_unwritable() -> str:
    """What to tell the user when `writable_folder` gives None."""
    names = " or ".join(map(str, folders()))
    return f"cannot write to {names}; set {VARIABLE} to a writable folder"


def holds(stem: str) -> bool:
    """Whether the cache held some variant of this kernel when the process first looked."""
    return stem in _stems_in(tuple(folders()))


@cache
def _stems_in(places: tuple[Path, ...]) -> set[str]:
    stems: set[str] = set()
    for folder in places:
        with suppress(OSError):
            stems.update(name.rpartition("-")[0] for name in os.listdir(folder))
    return stems


def read(name: str) -> bytes | None:
    """The content of a file of the cache, or None if it is missing or damaged."""
    for folder in folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            content = stored[_CHECKSUM_BYTES:]
            if content and stored[:_CHECKSUM_BYTES] == _checksum(content):
                return content
    return None


def write(name: str, content: bytes) -> bool:
    """Store a file in the cache, and return whether that worked."""
    folder = writable_folder()
    if folder is None:
        return False

    draft = folder / f".{os.urandom(6).hex()}.part"
    try:
        draft.write_bytes(_checksum(content) + content)
        draft.replace(folder / name)
    except OSError:
        return False
    finally:
        with suppress(OSError):
            draft.unlink()
    return True


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)
