"""The arithmetic under every model. It knows nothing of samples, fits or papers.

- `special.py` has the *primitives*: SymPy functions that stay accurate where a textbook formula
  would cancel. `log_beta.py`, `log_gamma.py`, `inverses.py` and `implicit.py` add more.
- `codegen.py` turns a formula into fast NumPy code, through `graph.py` and `derivatives.py`.
- `guarded.py` evaluates a formula that may cancel, such as a user's, and watches its rounding.
  `logarithms.py` prepares the formula for it.
- `arithmetic.py` and `ball_functions.py` compute with *balls*: numbers that carry an error bound.
- `quadrature.py` finds many integrals at once.
"""
