"""`hcma compile`: compile every kernel now, so that no run has to."""

import os
import sys
import time
from typing import Annotated

import typer

from hcma.cli.terminal import counted
from hcma.runtime.errors import InputError


def compile_kernels(
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes that compile.", show_default="all cores")
    ] = None,
) -> None:
    """Compile every kernel now, so that no later run waits for that."""
    from hcma.experiments.warmup.compiler import compile_all
    from hcma.runtime import cache

    if (folder := cache.writable_folder()) is None:
        raise InputError(f"there is nowhere to keep compiled kernels: {cache.why_unwritable()}")
    began, kernels = time.monotonic(), 0
    watched = bool(sys.stderr and sys.stderr.isatty() and os.environ.get("TERM") != "dumb")
    try:
        for done, total, kernels in compile_all(jobs):
            if watched:
                seconds = time.monotonic() - began
                line = f"{seconds:3.0f} s  {done} of {total} parts, {counted(kernels, 'kernel')}"
                print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
    finally:
        if watched:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
    if kernels:
        print(f"compiled {counted(kernels, 'kernel')} into {folder}, in {time.monotonic() - began:.0f} s")
    else:
        print("every kernel is compiled already")
