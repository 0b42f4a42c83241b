"""Posteriors, against a conjugate case and against quadrature, within their Monte Carlo error."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifelib

TIMES, EVENT = np.array([3, 7, 12, 15, 22, 30, 41, 41.0]), np.array([1, 1, 0, 1, 1, 1, 0, 0])
PRIORS = {"shape": stats.gamma(2), "scale": stats.lognorm(0.7, scale=20)}


def agrees(row, truth):
    estimate, mcse = row
    return abs(estimate - truth) < 4 * mcse < 0.15 * abs(truth)


def test_the_conjugate_case_under_each_loss():
    priors = {"shape": 1, "scale": stats.invgamma(3, scale=40)}
    p = lifelib.posterior("weibull", TIMES, event=EVENT, priors=priors, seed=1)
    a, b = 3 + EVENT.sum(), 40 + TIMES.sum()
    exact, summary = stats.invgamma(a, scale=b), p.summary()
    assert p.converged and list(summary) == ["mean", "sd", "low", "high", "mcse", "ess"]
    assert agrees(summary.loc["scale", ["mean", "mcse"]], exact.mean())
    for share, end in (0.025, "low"), (0.975, "high"):
        found = p.quantile(share).loc["scale"]
        assert agrees(found, exact.ppf(share))
        assert found.estimate == pytest.approx(summary.loc["scale", end])
    assert agrees(p.estimate("entropy", 1).loc["scale"], b / a)
    rate = p.estimate("linex", 30, of=lambda d: d.hazard(1))
    assert agrees(rate.iloc[0], a * np.log1p(30 / b) / 30)
    assert agrees(p.estimate(of=lambda d: d.sf(10)).iloc[0], (b / (b + 10)) ** a)
    assert (p.draws["shape"] == 1).all()
    with pytest.warns(UserWarning, match="may not exist"):
        p.estimate("linex", -1)


@pytest.mark.parametrize("key", ["weibull", "rate"])
def test_two_parameters_agree_with_quadrature(key):
    """In the rate form the sampler's coordinates are mixed, so this tests their Jacobian."""
    upper, entry = np.where(EVENT, TIMES + 5, np.inf), TIMES / 3
    c, s = np.meshgrid(np.geomspace(0.02, 8, 400), np.geomspace(1e-5, 500, 900), indexing="ij")
    if key == "weibull":
        model, priors, scale = key, PRIORS, s
    else:
        model, scale = lifelib.define(sf="exp(-scale * x^shape)"), s ** (-1 / c)
        priors = PRIORS | {"scale": stats.gamma(2, scale=0.02)}
    weight = priors["shape"].pdf(c) * priors["scale"].pdf(s) * c * s
    for ends in zip(entry, TIMES, upper, strict=True):
        seen, low, high = ((end / scale) ** c for end in ends)
        weight *= np.exp(seen - low) - np.exp(seen - high)
    weight /= weight.sum()
    p = lifelib.posterior(model, TIMES, upper=upper, entry=entry, priors=priors, seed=2)
    for name, grid, axis in ("shape", c, 1), ("scale", s, 0):
        assert agrees(p.estimate().loc[name], (weight * grid).sum())
        marginal = weight.sum(axis)
        for share in 0.025, 0.975:
            end = np.interp(share, marginal.cumsum() - marginal / 2, grid.mean(axis))
            assert agrees(p.quantile(share).loc[name], end)


def test_a_regression_agrees_with_the_normal_linear_model():
    x = np.arange(8.0) * 10
    priors = {"mu": stats.norm(2, 1), "sigma": 0.5, "mu:x": stats.norm(0, 0.01)}
    p = lifelib.posterior("lognormal", TIMES, covariates={"mu": {"x": x}}, priors=priors)
    slope = (x - x.mean()) @ np.log(TIMES) / (8 * x.var() + 0.25 / 0.01**2)
    centre = (np.log(TIMES).sum() + 0.25 * 2) / (8 + 0.25)
    assert agrees(p.estimate().loc["mu:x"], slope)
    assert agrees(p.estimate(of=lambda f: f.at(x=0).params["mu"]).iloc[0], centre - 35 * slope)


def test_short_chains_warn_and_follow_their_seed():
    with pytest.warns(UserWarning, match="has not converged"):
        one, same, other = (
            lifelib.posterior("weibull", TIMES, priors=PRIORS, steps=20, seed=s) for s in (1, 1, 2)
        )
    pd.testing.assert_frame_equal(one.draws, same.draws)
    assert not one.converged and not one.draws.equals(other.draws)


@pytest.mark.parametrize(
    ("priors", "message"),
    [
        (None, "no default"),
        ({"shape": stats.gamma(2)}, "give a prior for scale"),
        (PRIORS | {"shap": 1}, "did you mean 'shape'"),
        (PRIORS | {"shape": stats.gamma}, "prior of shape must be"),
        (PRIORS | {"shape": stats.poisson(2)}, "prior of shape must be"),
        (PRIORS | {"shape": stats.gamma(-1)}, "prior of shape must be"),
        (PRIORS | {"shape": stats.uniform(-2, 1)}, "parameter's range"),
    ],
)
def test_bad_priors_are_named(priors, message):
    with pytest.raises(ValueError, match=message):
        lifelib.posterior("weibull", TIMES, priors=priors)
