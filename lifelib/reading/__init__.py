"""Users' data files and YAML. Nothing is passed over, or guessed, in silence.

`samples.py` reads a data file in these steps:

1. `text_files.py` or `workbooks.py` gives rows of cells, and `headers.py` finds the header.
2. A bare list of numbers goes to `lists.py`. Anything else is a table of `columns.py`.
3. `roles.py` gives each column its part, and `leftovers.py` questions those that have none.
4. `conversion.py` makes the sample.
"""
