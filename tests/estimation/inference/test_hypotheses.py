"""Tests by the bootstrap, against SciPy's and against large-sample theory."""

import numpy as np
import pytest
from scipy import stats

import lifelib
from lifelib.estimation.inference.hypotheses import goodness_tests, likelihood_ratio_test
from lifelib.estimation.inference.profiles import profile


def test_the_bootstrap_matches_scipys():
    times = lifelib.dataset("proschan")
    ours = goodness_tests(lifelib.fit("exponential", times), 4999, seed=1)
    for name in "ks", "cvm", "ad":
        theirs = stats.goodness_of_fit(stats.norm, np.log(times), statistic=name, rng=1)
        found = goodness_tests(lifelib.fit("lognormal", times), 4999, seed=1)[name]
        assert found.p == pytest.approx(theirs.pvalue, abs=0.04)
    assert ours["ks"].statistic == pytest.approx(
        stats.kstest(times, "expon", (0, times.mean())).statistic
    )


def test_an_interior_likelihood_ratio_is_nearly_chi_square():
    fits = [lifelib.fit(key, lifelib.dataset("bladder")) for key in ("exponential", "weibull")]
    test = likelihood_ratio_test(*fits, 1999, seed=1)
    assert test.p == pytest.approx(stats.chi2.sf(test.statistic, 1), abs=0.04)


def test_the_weibull_profile_at_shape_one_is_the_exponential():
    times = lifelib.dataset("kevlar")
    found = profile(lifelib.fit("weibull", times), shape=[1.0])
    assert found[0] == pytest.approx(stats.expon.logpdf(times, 0, times.mean()).sum())
