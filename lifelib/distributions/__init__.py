"""Models and their properties. A model is written once, in SymPy, and gets all the rest.

A `Model` (`model.py`) is a family. Most are one of the `generators.py` on one of the
`baselines.py`, and `catalog.py` lists them. Called with its parameters, a model gives a
`Distribution`, whose functions are in `frozen.py` and whose moments are in `properties.py`.

Nothing here knows of data, or of any paper's claims.
"""
