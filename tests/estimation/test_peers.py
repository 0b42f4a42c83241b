"""Fits to public data, against those of survreg, flexsurv and lifelines. See peers/README.md."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lifelib

FOLDER = Path(__file__).with_name("peers")
FITS = list(pd.read_csv(FOLDER / "fits.csv", keep_default_na=False).itertuples(index=False))


@pytest.mark.parametrize("peer", FITS, ids=lambda peer: "-".join(peer[:4]))
def test_the_likelihood_and_the_standard_errors_agree(peer):
    data, model = pd.read_csv(FOLDER / f"{peer.data}.csv"), lifelib.model(peer.model)
    location = "mu" if "mu" in model.parameters else "scale"
    covariates = {location: data[peer.covariates.split()]} if peer.covariates else None
    upper = data.upper.fillna(np.inf)
    rows = {"upper": upper, "entry": data.entry, "covariates": covariates}
    found = lifelib.fit(model, data.lower, **rows)
    if peer[1:4] == ("cosmesis", "gengamma", "chemo"):  # flexsurv's optimum is only a local one
        assert found.loglik > peer.loglik + 0.1 and "power function" in found.message
        found = lifelib.fit(model, data.lower, **rows, start={"mu": 3.5, "sigma": 0.6, "q": 1})
    table = found.coefficients
    se = table.sort_values("parameter", key=lambda name: name != location, kind="stable").se
    assert found.status == "converged" and found.loglik == pytest.approx(peer.loglik, abs=1e-6)
    assert_allclose(se, np.array(peer.se.split(), float), rtol=1e-3)
