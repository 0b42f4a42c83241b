"""A formula's value as a ball: an enclosure, or an estimate that can be asked for more work.

Start at `evaluator.py`, which compiles a tree into `code.py`'s closures. It leaves sums, integrals
and the like to `operators.py`, and the other modules are the numerical methods behind those.
Throughout, a *size* or an *error* is a binary logarithm, so that nothing overflows.

docs/burden-of-proof.md says what the methods guarantee.
"""
