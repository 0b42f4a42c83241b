"""A user's own model, from one formula. Start at `define.py`, which takes these steps:

1. `ranges.py` reads the ranges of the parameters, and the support.
2. `derivation.py` finds the cdf, survival function and density, in forms that `exact.py` gives.
3. `probing.py` refuses a formula that is no distribution.
4. `scaling.py` finds the parameters that carry the unit of time.
"""
