"""How sure a fit is: standard errors, intervals, tests and posteriors.

- `uncertainty.py` has the large-sample covariances.
- `intervals.py` gives an interval by one of three methods: Wald's (`quantities.py`), the profile
  likelihood (`walks.py` for a parameter, `region.py` for any other quantity) or `bootstrap.py`.
- `hypotheses.py` has tests by the bootstrap, and `profiles.py` has likelihood surfaces.
- `bayes.py` samples a posterior, and `draws.py` summarises it.

An end of an interval is a real bound, or infinite, or NaN with a reason.
"""
