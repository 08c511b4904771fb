"""Driving Helsgaun's LKH through its files. Nothing here loads numba.

Begin with `problem.py`, which says what a call can ask of LKH, and `driver.py`, which makes the calls.
`posing.py` chooses the files for a problem, and `files.py` knows their formats. `locate.py` finds an LKH, and
`processes.py` runs it, through `wheel.py` if it is the one in the elkai wheel. `parameters.py`, `keywords.py`
and `effects.py` deal with parameter files, of which `presets/` has ours. The folder `tsp/` builds the public
class `hcma.LKH` on the same driver.
"""
