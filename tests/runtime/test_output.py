import errno
import os

import pytest

from hcma.runtime.errors import InputError
from hcma.runtime.output import atomic, check_writable


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(OSError(errno.ENOSPC, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(fault, seen, tmp_path):
    (path := tmp_path / "tour").write_text("old")
    with pytest.raises(seen), atomic(path) as out:
        out.write(b"new")
        raise fault
    assert (os.listdir(tmp_path), path.read_text()) == (["tour"], "old")


def test_links_and_permissions_are_kept(tmp_path):
    (target := tmp_path / "target").touch(0o640)
    (link := tmp_path / "link").symlink_to(target)
    with atomic(link) as out:
        out.write(b"new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic(pipe) as out:
            out.write(b"new")
        assert (reader.read(), pipe.is_fifo()) == (b"new", True)


def test_checking_leaves_no_trace(tmp_path):
    check_writable(tmp_path / "tour")
    assert os.listdir(tmp_path) == []
    for path in [tmp_path, tmp_path / "absent" / "tour", tmp_path / ("x" * 300), ""]:
        with pytest.raises(InputError, match="cannot write"):
            check_writable(path)
