import base64
from dataclasses import dataclass

import numpy as np
import pytest

from lifelib.display import explorer

X = np.linspace(0.1, 2, 5)


@dataclass
class Weibull:
    alpha: float
    lam: float
    parameters = ("alpha", "lam")

    def hazard(self, x):
        return self.lam * self.alpha * x ** (self.alpha - 1)

    def pdf(self, x):
        return self.hazard(x) * np.exp(-self.lam * x**self.alpha)


def test_curves_are_the_model_s_and_start_nearest():
    shown = explorer(Weibull, {"lam": [1, 2, 3], "alpha": [1, 2]}, X, {"alpha": 0.9})
    assert shown.start == [1, 0]
    np.testing.assert_array_equal(
        shown.curves[2, 1], [Weibull(2, 3).pdf(X), Weibull(2, 3).hazard(X)]
    )


def test_print_gets_a_still_figure(monkeypatch):
    monkeypatch.setenv("LIFELIB_PRINT", "1")
    bundle = explorer(Weibull, {"alpha": [1, 2]}, X, {"lam": 1})._repr_mimebundle_()
    assert base64.b64decode(bundle["application/pdf"]).startswith(b"%PDF")


def test_a_missing_parameter_and_a_heavy_grid_are_refused():
    with pytest.raises(ValueError, match="alpha, lam"):
        explorer(Weibull, {"alpha": [1]}, X)
    with pytest.raises(ValueError, match="values"):
        explorer(Weibull, {"alpha": range(1, 999), "lam": range(1, 999)}, X)
