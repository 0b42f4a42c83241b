"""The forms of each function that a model may use agree with each other."""

import numpy as np
import pytest
from flint import arb

from lifelib.numerics import special
from lifelib.numerics.log_beta import log_beta

PRIMITIVES = [
    *(
        f
        for f in vars(special).values()
        if isinstance(f, type) and issubclass(f, special.Primitive)
    ),
    log_beta,
]
FORMS = {f"SymPy's {name}": forms for name, forms in special.LIBRARY.items() if forms.ball}
FORMS |= {f.__name__: special.Forms(f.numeric, f.ball) for f in PRIMITIVES if f.ball}
OF_TWO = "one_plus logaddexp greater lesser gamma_cdf gamma_sf log_gamma_cdf log_gamma_sf log_beta"
ARGUMENTS = dict.fromkeys(OF_TWO.split(), (2.5, 0.7))
ARGUMENTS |= {"beta_cdf": (2.5, 1.5, 0.7), "SymPy's acosh": (1.7,)}


@pytest.mark.parametrize("name", FORMS)
def test_a_function_is_the_same_on_balls_as_on_arrays(name):
    forms, arguments = FORMS[name], ARGUMENTS.get(name, (0.7,))
    on_balls = float(forms.ball(*map(arb, arguments)))
    assert on_balls == pytest.approx(forms.numeric(*map(np.float64, arguments)), rel=1e-12)
