"""The folder in which one search keeps its LKH files."""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hcma.core.protocol import Context
from hcma.runtime.errors import InputError


@contextmanager
def work_folder(context: Context) -> Iterator[Path]:
    """A new folder: numbered and left behind under `keep_files`, else temporary."""
    if context.settings.keep_files is not None:
        yield _numbered(keep_folder(context.settings.keep_files))
        return
    folder = Path(tempfile.mkdtemp(dir=context.children.folder()))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def keep_folder(name: str) -> Path:
    """Make the folder if need be, and prove that it can be written."""
    folder = Path(os.path.expanduser(name)).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot keep files in {name!r}: {cause}") from None
    return folder


def _numbered(parent: Path) -> Path:
    numbers = itertools.count(1 + sum(1 for _ in parent.glob("search-*")))
    while True:
        folder = parent / f"search-{next(numbers):03}"
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        return folder
