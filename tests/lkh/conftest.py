import os

import pytest

from hcma.lkh import locate


@pytest.fixture(autouse=True)
def _no_named_lkh(monkeypatch):
    monkeypatch.delenv("HCMA_LKH", raising=False)


@pytest.fixture
def binary():
    if not locate.CHECKOUT_BINARY.exists():
        pytest.skip("run 'make lkh'")
    return str(locate.CHECKOUT_BINARY)


@pytest.fixture
def only_wheel(monkeypatch, tmp_path):
    """Hides every LKH program, as on a machine with no compiler."""
    pytest.importorskip("elkai")
    monkeypatch.setattr(locate, "CHECKOUT_BINARY", tmp_path / "absent")
    monkeypatch.setenv("PATH", str(tmp_path / "empty"))


# HCMA_TEST_LKH may name other builds of LKH to test, separated by colons.
STOCK_BUILDS = [path for path in os.environ.get("HCMA_TEST_LKH", "").split(os.pathsep) if path]


@pytest.fixture
def stock(monkeypatch):
    """Makes hcma use the build at a path."""
    return lambda path: monkeypatch.setenv("HCMA_LKH", path)


@pytest.fixture(params=["binary", "only_wheel", *STOCK_BUILDS], ids=os.path.basename)
def either_lkh(request, stock):
    if request.param in STOCK_BUILDS:
        stock(request.param)
    else:
        request.getfixturevalue(request.param)


@pytest.fixture
def program(tmp_path):
    """Writes a shell script to stand where LKH should be."""

    def write(body, name="fake"):
        path = tmp_path / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return str(path)

    return write
