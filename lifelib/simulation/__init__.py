"""Monte Carlo studies, the same to the bit wherever they run. Start at `study.py`.

A study is cut into blocks, each of which draws its samples (`sampling.py`) and fits them.
`running.py` takes each block from the `cache.py`, or has it computed here or on a `cluster.py`.
`measures.py` turns the fits into bias, coverage and the like.
"""
