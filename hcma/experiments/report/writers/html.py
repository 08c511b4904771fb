"""Tables in HTML: a whole page with charts, which has no script and fetches nothing, or a notebook's cell."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape

from hcma.experiments.report.measurements import Measurements
from hcma.experiments.report.table import Line, Table
from hcma.runtime.messages import plain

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
thead, tbody { border-bottom: 1px solid #999 }
tbody tr:hover { background: #f0f4f8 }
.charts { display: grid; gap: 0 2rem;
          grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)) }
figure { margin: 0 }
img { max-width: 100% }
</style>
<h1>hcma report</h1>"""


def to_page(
    data: Measurements, tables: Sequence[Table], folded: Sequence[Table], note: Callable[[str], None]
) -> str:
    """The charts follow the first table. Each of the `folded` tables opens when its title is clicked."""
    shown = [f"<h2>{_text(table.title)}</h2>{_table(table)}" for table in tables]
    hidden = [
        f"<details><summary>{_text(table.title)}</summary>{_table(table)}</details>" for table in folded
    ]
    return "\n".join([_HEAD, *shown[:1], _charts(data, note), *shown[1:], *hidden, "</html>\n"])


def to_fragment(tables: Sequence[Table]) -> str:
    """The tables alone. The classes keep a notebook from typesetting a name between two dollar signs."""
    parts = [f"<p><b>{_text(table.title)}</b></p>{_table(table)}" for table in tables]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _charts(data: Measurements, note: Callable[[str], None]) -> str:
    """Each chart that the measurements allow, as an SVG image inside the page."""
    try:
        from hcma.experiments.report.charts import all_charts
    except ImportError:
        missing = "the charts need matplotlib: install hcma with its extra, 'hcma[plot]'"
        note(missing)
        return f"<p>Note: {escape(missing)}.</p>"

    figures = []
    for chart, picture in all_charts(data):
        source = "data:image/svg+xml;base64," + b64encode(picture.to_bytes("svg")).decode()
        image = f'<img alt="{chart.title}" src="{source}">'
        figures.append(
            f"<figure><h2>{chart.title}</h2>{image}<figcaption>{chart.caption}</figcaption></figure>"
        )
    return f'<div class="charts">{"".join(figures)}</div>'


def _table(table: Table) -> str:
    def row(line: Line, tag: str) -> str:
        left = [
            f'<{tag} style="text-align: left">{_text(cell)}</{tag}>' for cell in line[: table.text_columns]
        ]
        right = [f"<{tag}>{_text(cell)}</{tag}>" for cell in line[table.text_columns :]]
        return f"<tr>{''.join(left + right)}</tr>\n"

    parts = [f"<thead>{row(table.header, 'th')}</thead>"]
    for block in table.blocks:
        parts.append(f"<tbody>{''.join(row(line, 'td') for line in block)}</tbody>")
    return f'<div class="wide"><table>{"".join(parts)}</table></div><p>{_text(table.caption)}</p>'


def _text(text: str) -> str:
    return escape(plain(text))
