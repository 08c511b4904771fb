"""Output files that appear whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hcma.runtime.errors import InputError


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the `InputError` that `atomic(path)` would raise after a long search."""
    with _errors_explained(path):
        if (target := _file_to_replace(path)) is not None:
            draft = _draft_of(target)
            try:
                draft.touch(exist_ok=False)
            finally:
                with suppress(OSError):
                    draft.unlink()


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a draft that takes the place of `path` if the block ends without an error.

    A device or a pipe cannot be replaced, and is written directly.
    """
    with _errors_explained(path):
        target = _file_to_replace(path)
        if target is None:
            with _open_device(path) as device:
                yield device
            return

        draft = _draft_of(target)
        try:
            with open(draft, "xb") as out:
                with suppress(OSError):  # A file that is replaced keeps its permissions.
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                yield out
                out.flush()
                os.fsync(out.fileno())
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def is_standard_output(path: str | os.PathLike[str]) -> bool:
    """Whether the path is one of the names of standard output."""
    return os.fspath(path) in ("-", "/dev/stdout", "/dev/fd/1")


def _open_device(path: str | os.PathLike[str]) -> BinaryIO:
    if is_standard_output(path):
        return os.fdopen(os.dup(1), "wb")
    # A name such as /dev/stderr may lead to a file that the shell has opened. Appending keeps what is in it.
    return open(path, "ab")


def _file_to_replace(path: str | os.PathLike[str]) -> Path | None:
    """The regular file behind `path`, which need not exist yet, or None for a device or a pipe."""
    if is_standard_output(path):
        return None
    if os.path.isdir(path) or os.fspath(path)[-1:] in ("", os.sep):
        raise InputError(f"cannot write {os.fspath(path) or '.'}: it names a folder")
    with suppress(FileNotFoundError):
        is_regular = stat.S_ISREG(os.stat(path).st_mode)
        if not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        if not is_regular or os.fspath(path).startswith(("/dev/std", "/dev/fd/")):
            return None
    return Path(os.path.realpath(path))


def _draft_of(target: Path) -> Path:
    return target.with_name(f".hcma-{os.urandom(6).hex()}.part")


@contextmanager
def _errors_explained(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn an error of the operating system into an `InputError` that names the path."""
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise InputError(f"cannot write {path}: its folder does not exist") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {(error.strerror or str(error)).lower()}") from None
