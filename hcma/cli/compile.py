"""`hcma compile`: compile every kernel now, so that no run has to."""

import time
from typing import Annotated

import typer

from hcma.cli.terminal import can_redraw_lines, counted
from hcma.runtime.errors import InputError


def compile_kernels(
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Compile in N processes at once.", show_default="all cores"),
    ] = None,
) -> None:
    """Compile hcma's inner loops (its kernels) now, so that no later run waits for that."""
    from hcma.cli.shared.progress import draw_status_line
    from hcma.experiments.warmup.compiler import compile_all
    from hcma.runtime import cache

    folder = cache.writable_folder()
    if folder is None:
        raise InputError(f"there is nowhere to keep compiled kernels: {cache.why_unwritable()}")

    began = time.monotonic()
    show_progress = can_redraw_lines()
    kernels = 0
    try:
        for done, total, kernels in compile_all(jobs):
            if show_progress:
                seconds = time.monotonic() - began
                draw_status_line(f"{seconds:3.0f} s  {done} of {total} parts, {counted(kernels, 'kernel')}")
    finally:
        if show_progress:
            draw_status_line("")

    if kernels:
        print(f"compiled {counted(kernels, 'kernel')} into {folder}, in {time.monotonic() - began:.0f} s")
    else:
        print("every kernel is compiled already")
