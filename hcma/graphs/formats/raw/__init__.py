"""The layers beneath the formats, which know nothing of graphs.

Begin with `stream.py`, which undoes compression, encodings and line ends. `workbook.py` turns an Excel sheet
into text. `numbers.py` reads long runs of numbers at numpy's speed.
"""
