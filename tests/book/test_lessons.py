"""What the prose of the chapters on censoring and on Bayes says of their tables."""

import pandas as pd

from tools.editions import BOOK


def table(name, index):
    chapter = name.partition("-")[0]
    return pd.read_csv(BOOK.executed / chapter / chapter / f"{name}.csv").set_index(index)


def test_new_models_lead_only_on_the_windshields():
    leads = table("censoring-leads", "data").drop(columns=["failed", "best classic"]).stack()
    assert list(leads[leads > 2].index) == [("windshields", m) for m in ("MAPTW", "Lambert-Lomax")]


def test_covariates_matter_more_than_alpha():
    treated = table("censoring-coefficients", "term").loc["treatment: test"]
    assert abs(treated.coefficient) < 1.96 * treated["standard error"]
    logliks = table("censoring-gains", "covariates")
    gains = logliks.ALW - logliks.Weibull
    assert gains["score and cell"] < 1 < 2 < gains["score"]
    assert logliks.loc["score and cell"].idxmax() == "log-logistic"


def test_censoring_costs_most_in_the_right_tail():
    errors = table("censoring-largest", "scheme")
    assert (errors["α"] > 300).all() and (errors["at an edge"] > 100).all()
    assert errors.B10.max() < 1.2 * errors.B10["complete"]
    assert errors.B90["Type II"] > 1.2 * errors.B90["progressive"] > 1.5 * errors.B90["complete"]


def test_the_sampler_agrees_with_the_grid_and_the_priors_do_not_agree():
    means = table("bayes-means", "prior")
    assert (abs(means["mean"] - means["mean by the grid"]) < 4 * means["Monte Carlo error"]).all()
    assert means["mean"].max() > 10 * means["mean"].min()
    assert table("bayes-floors", "floor").iloc[:, 0].is_monotonic_decreasing
