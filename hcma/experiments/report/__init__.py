"""Tables, statistics and charts from the rows of campaigns.

`series.py` sorts rows by set-up, and `measurements.py` holds all the series of one report. From those,
`tables.py` and `fhcp_tables.py` make tables of plain text cells, with the statistics of `compare.py`, and
`charts.py` draws figures. The modules in `writers/` turn tables into LaTeX, Markdown, CSV, HTML or text.
"""
