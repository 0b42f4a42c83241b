"""Samples with intervals, late entry or covariates, as batches for the same solver.

`rows.py` sorts the rows by the kind of term that they add to the likelihood, and `likelihood.py`
sums those for the solver. `covariates.py` codes the covariates, and `regression.py` links them to
the parameters. `turnbull.py` estimates the survival without any model.
"""
