"""`fit` with no start against a slow global search, for each model on each of its data sets."""

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution, minimize

import lifelib
from benchmarks.common import header, row
from lifelib.reading.datasets import DATA

# Each is a run of its own: how far the logarithm of a parameter may go from 0.
REACHES = (4, 8, 16, 32, 64, 230)
TOLERANCE = 1e-6
SWGAL_RIVALS = ("exponential", "weibull", "gamma", "gamma_lindley")  # its paper names none


def pairs():
    """Each data set with the models that a paper fits to it, and with the plain Weibull."""
    tables = map(pd.read_csv, sorted((DATA / "published").glob("*/*.csv")))
    fits = pd.concat(table[["dataset", "model"]] for table in tables if "model" in table)
    found = set(fits.itertuples(index=False, name=None))
    found |= {(name, "weibull") for name, _ in found}
    found |= {(name, rival) for name, key in found if key == "swgal" for rival in SWGAL_RIVALS}
    return sorted(found)


@np.errstate(all="ignore")
def search(key, times, reaches=REACHES, generations=600):
    """The greatest log-likelihood that differential evolution and then Nelder-Mead find.

    It shares the density with `fit`, and nothing else: no start, derivative or change of unit.
    """
    model, best = lifelib.model(key), np.inf

    def loss(u):
        values = [v if spec.real else np.exp(v) for spec, v in zip(model.specs, u, strict=True)]
        terms = model.log_density(times, *(np.asarray(v)[..., None] for v in values))[0]
        total = -terms.sum(axis=-1)
        # Past this size, an exponent or a shape makes terms that cancel to rounding noise.
        sound = np.isfinite(total)
        for spec, value in zip(model.specs, values, strict=True):
            sound &= (value < 1e7) | (not spec.exponent)
        return np.where(sound, total, 1e300)

    for seed, reach in enumerate(reaches):
        box = [(-reach, reach)] * len(model.specs)
        settings = {"popsize": 20, "tol": 1e-9, "updating": "deferred", "vectorized": True}
        found = differential_evolution(
            loss, box, strategy="rand1bin", maxiter=generations, seed=seed, polish=False, **settings
        )
        options = {"xatol": 1e-8, "fatol": 1e-10, "maxfev": 3000}
        polished = minimize(loss, found.x, method="Nelder-Mead", bounds=box, options=options)
        best = min(best, polished.fun)
    return -best


def main():
    header("Data set", "Model", "Log-likelihood", "Above the search by", "Status", "Reason")
    gaps = []
    for name, key in pairs():
        fit = lifelib.fit(key, lifelib.dataset(name))
        gaps.append(fit.loglik - search(key, lifelib.dataset(name)))
        row(name, key, f"{fit.loglik:.6f}", f"{gaps[-1]:.1e}", fit.status, fit.message)
    reached = np.sum(np.array(gaps) >= -TOLERANCE)
    print(f"\n{reached} of {len(gaps)} fits are no lower than the search, to {TOLERANCE:g}.")
