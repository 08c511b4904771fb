"""The folder in which one search keeps its LKH files."""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hcma.core.protocol import Context
from hcma.runtime.errors import InputError


@contextmanager
def work_folder(context: Context) -> Iterator[Path]:
    """A new folder. It is temporary, unless the setting `keep_files` names a place for it."""
    if context.settings.keep_files is not None:
        yield _new_numbered_folder(keep_folder(context.settings.keep_files))
        return

    folder = Path(tempfile.mkdtemp(dir=context.children.folder()))
    owner = os.getpid()
    try:
        yield folder
    finally:
        if os.getpid() == owner:  # A forked process also gets here as it exits.
            shutil.rmtree(folder, ignore_errors=True)


def keep_folder(name: str) -> Path:
    """Make the user's folder if need be. Raises `InputError` unless files can be written in it."""
    folder = Path(os.path.expanduser(name)).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot keep files in {name!r}: {cause}") from None
    return folder


def _new_numbered_folder(parent: Path) -> Path:
    """The next of search-001, search-002 and so on. Other processes may be taking numbers too."""
    taken = len(list(parent.glob("search-*")))
    numbers = itertools.count(taken + 1)
    while True:
        folder = parent / f"search-{next(numbers):03}"
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
