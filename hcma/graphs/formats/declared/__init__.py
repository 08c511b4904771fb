"""The readers of formats whose own keywords or syntax say what each part means.

Each module has a function `read(source)` that yields a `Reading` for each graph. All follow one rule:
whatever can change the vertices, the edges or their direction is either understood, or refused by name.
The rest, such as colours and weights, is passed over. `dimacs.py` is a short one to begin with.
"""
