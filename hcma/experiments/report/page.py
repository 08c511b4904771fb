"""The report as one HTML page, with no script and nothing to fetch."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape

from hcma.experiments.report.measurements import Study
from hcma.experiments.report.tables import Table, per_graph_tables, summary_tables

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>hcma report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: white;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h2, summary { font-size: 1.15rem; font-weight: 600; margin: 1.8rem 0 .4rem }
summary { cursor: pointer; margin-top: 1rem }
p, figcaption { color: #555; font-size: .87rem; max-width: 48rem; margin: .4rem 0 }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; text-align: right; white-space: nowrap }
th { white-space: normal; vertical-align: bottom }
.text { text-align: left }
thead, tbody { border-bottom: 1px solid #999 }
tbody tr:hover { background: #f0f4f8 }
.charts { display: grid; gap: 0 2rem;
          grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)) }
figure { margin: 0 }
img { max-width: 100% }
</style>
<h1>hcma report</h1>"""


def to_html(study: Study, note: Callable[[str], None]) -> bytes:
    tables = [f"<h2>{escape(table.title)}</h2>{_table(table)}" for table in summary_tables(study)]
    graphs = [
        f"<details><summary>{escape(table.title)}</summary>{_table(table)}</details>"
        for table in per_graph_tables(study)
    ]
    parts = [_HEAD, tables[0], _charts(study, note), *tables[1:], *graphs, "</html>\n"]
    return "\n".join(parts).encode(errors="backslashreplace")


def _charts(study: Study, note: Callable[[str], None]) -> str:
    try:
        from hcma.experiments.report.charts import charts
    except ImportError:
        note(text := "the charts need matplotlib: install hcma with its extra, 'hcma[plot]'")
        return f"<p>Note: {escape(text)}.</p>"
    figures = [
        f'<figure><h2>{escape(title)}</h2><img alt="{escape(title)}" '
        f'src="data:image/svg+xml;base64,{b64encode(svg).decode()}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
        for title, caption, svg in charts(study)
    ]
    return f'<div class="charts">{"".join(figures)}</div>'


def _table(table: Table) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        styles = [' class="text"' * (i < table.text_columns) for i in range(len(cells))]
        marked = (f"<{tag}{style}>{escape(cell)}</{tag}>" for style, cell in zip(styles, cells, strict=True))
        return f"<tr>{''.join(marked)}</tr>\n"

    bodies = "".join(f"<tbody>{''.join(line(row, 'td') for row in block)}</tbody>" for block in table.blocks)
    whole = f"<table><thead>{line(table.header, 'th')}</thead>{bodies}</table>"
    return f'<div class="wide">{whole}</div><p>{escape(table.caption)}</p>'
