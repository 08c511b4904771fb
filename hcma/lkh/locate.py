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
    kind: Literal["executable", "wheel"]
    path: Path  # of the program, or of the wheel's extension module

    def describe(self) -> str:
        """What a benchmark records. LKH has no way to ask for its version, so a program gets a hash."""
        if self.kind == "wheel":
            from importlib.metadata import version

            return f"elkai {version('elkai')} wheel"
        name = "LKH 3.0.8 from make lkh" if self.path == CHECKOUT_BINARY else "LKH executable"
        return f"{name}, sha256 {hashlib.sha256(self.path.read_bytes()).hexdigest()[:16]}"


def locate(lkh_path: str | None) -> Lkh | None:
    """The first of `lkh_path`, HCMA_LKH, the checkout's build, LKH on PATH and the elkai wheel."""
    if lkh_path is not None:
        return _named(lkh_path, "the LKH path")
    if named := os.environ.get("HCMA_LKH"):
        return _named(named, "HCMA_LKH")
    if program := shutil.which(CHECKOUT_BINARY) or shutil.which("LKH"):
        return Lkh("executable", Path(program).absolute())
    package = find_spec("elkai")
    module = package and PathFinder.find_spec("_elkai", package.submodule_search_locations)
    return Lkh("wheel", Path(module.origin)) if module and module.origin else None


def require(lkh_path: str | None) -> Lkh:
    if lkh := locate(lkh_path):
        return lkh
    raise EngineError("no LKH was found: install elkai, run 'make lkh', or name a program with --lkh-path")


def _named(name: str, source: str) -> Lkh:
    path = os.path.expanduser(name)
    if not os.path.exists(path):
        if os.sep in path or not (on_path := shutil.which(path)):
            raise InputError(f"{source} {name!r} does not exist")
        path = on_path
    if not os.path.isfile(path) or not os.access(path, os.X_OK):
        raise InputError(f"{source} {name!r} is not an executable file")
    return Lkh("executable", Path(os.path.abspath(path)))
