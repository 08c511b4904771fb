"""Finding an LKH to run."""

import hashlib
import os
import shutil
from dataclasses import dataclass
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from hcma.runtime.errors import EngineError, InputError

CHECKOUT_BINARY = Path(__file__).resolve().parents[2] / "vendor" / "build" / "LKH"


@dataclass(frozen=True)
class Lkh:
    """One LKH. `path` is that of a program, or of the extension module in the elkai wheel."""

    kind: Literal["executable", "wheel"]
    path: Path

    def describe(self) -> str:
        """What a benchmark records. A program cannot be asked for its version, so it gets a hash."""
        if self.kind == "wheel":
            from importlib.metadata import version

            return f"elkai {version('elkai')} wheel"

        name = "LKH 3.0.8 from make lkh" if self.path == CHECKOUT_BINARY else "LKH executable"
        digest = hashlib.sha256(self.path.read_bytes()).hexdigest()
        return f"{name}, sha256 {digest[:16]}"


def locate(lkh_path: str | None) -> Lkh | None:
    """The first of `lkh_path`, HCMA_LKH, the checkout's build, LKH on PATH and the elkai wheel."""
    if lkh_path is not None:
        return _named_program(lkh_path, "the LKH path")
    if os.environ.get("HCMA_LKH"):
        return _named_program(os.environ["HCMA_LKH"], "HCMA_LKH")

    program = shutil.which(CHECKOUT_BINARY) or shutil.which("LKH")
    if program:
        return Lkh("executable", Path(program).absolute())
    return _wheel()


def require(lkh_path: str | None) -> Lkh:
    """As `locate`, but it raises `EngineError` if there is no LKH."""
    lkh = locate(lkh_path)
    if lkh is None:
        raise EngineError(
            "no LKH was found: install elkai, run 'make lkh', or name a program with --lkh-path"
        )
    return lkh


def _wheel() -> Lkh | None:
    """Find elkai's extension module without importing it."""
    package = find_spec("elkai")
    if package is None:
        return None
    module = PathFinder.find_spec("_elkai", package.submodule_search_locations)
    if module is None or module.origin is None:
        return None
    return Lkh("wheel", Path(module.origin))


def _named_program(name: str, source: str) -> Lkh:
    """The program at a path, or on PATH. An error calls the name `source`."""
    path = os.path.expanduser(name)
    if not os.path.exists(path):
        on_path = None if os.sep in path else shutil.which(path)
        if on_path is None:
            raise InputError(f"{source} {name!r} does not exist")
        path = on_path

    if not os.path.isfile(path) or not os.access(path, os.X_OK):
        raise InputError(f"{source} {name!r} is not an executable file")
    return Lkh("executable", Path(os.path.abspath(path)))
