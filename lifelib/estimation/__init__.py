"""From a sample and a model to a fit, which always has a status. Start at `fitting.py`.

`sample.py` checks the data, `criteria.py` says what each method minimises, and `solver/` minimises
it. `result.py` holds what was found, and `inference/` tells how sure that is. `censored/` adds
intervals, late entry and covariates. `comparison.py` ranks models by the `statistics.py` of fit.
"""
