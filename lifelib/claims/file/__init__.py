"""The parts of a paper's file. They keep printed digits, and their errors name a line.

`entries.py` wraps each value, and `keys.py` lists what may stand where. `definitions.py` reads the
models, `data.py` the samples, and `pasted.py` the rows of any table.
"""
