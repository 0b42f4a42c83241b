"""Formulas as trees, read from plain text or TeX. They are parsed, and never run as code.

`parser.py` is the way in, and `tree.py` has what it gives. From a tree, `symbolic.py` makes a SymPy
expression, and `typeset.py` makes TeX.
"""
