"""The CSV export: one line for each run, without its cycle."""

import csv
import io

from hcma.experiments.report.measurements import Study

_COLUMNS = (
    *("graph", "vertices", "edges", "set", "family", "setup", "seed", "time_limit"),
    *("status", "seconds", "cpu_seconds", "peak_memory_mb", "solved_by", "stage"),
)


def to_csv(study: Study) -> bytes:
    place = {graph: i for i, graph in enumerate(study.graphs)}
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for setup in study.setups:
        for row in sorted(setup.rows, key=lambda row: (place[row.graph_hash], row.seed)):
            entry = study.entries.get(row.graph_hash)
            graph = [_text(row.name), row.vertices, row.edges, entry and entry.set, entry and entry.family]
            asked = [_text(setup.label), row.seed, f"{row.time_limit:g}"]
            spent = [f"{row.seconds:.4f}", f"{row.cpu_seconds:.4f}", f"{row.peak_memory_mb:.0f}"]
            solvers = [_text(" ".join(row.solved_by)), _text(row.stage)]
            writer.writerow([*graph, *asked, row.status, *spent, *solvers])
    text = out.getvalue()
    # Without the mark, Excel reads UTF-8 as a legacy code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, a number or a date."""
    name = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in name)
    for sign in "=+-@":  # where the list separator is a semicolon, a cell starts after each
        name = name.replace(f";{sign}", f";'{sign}")
    return f"'{name}" if name and not name[0].isalpha() else name
