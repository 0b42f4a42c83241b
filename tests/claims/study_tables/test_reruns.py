"""Printed simulations whose answer is known."""

import pytest
from scipy import stats

import lifelib
from lifelib.chapter.paper import Paper
from tests.claims.helpers import table


@pytest.mark.parametrize(
    ("bias", "mse", "verdicts"),
    [
        ("0.0000", "0.2000", ["confirmed", "confirmed"]),  # exact: scale² / n
        ("0.0000", "0.3000", ["confirmed", "not_reproduced"]),
        ("0.1000", "0.2000", ["not_reproduced", "confirmed"]),
        ("0.9000", "0.5000", ["not_reproduced", "refuted"]),
    ],
)
def test_simulation_cells_of_the_exponential_mean(bias, mse, verdicts):
    design = {"configurations": [{"scale": 2}], "sample_sizes": [20], "methods": ["mle"]}
    study = lifelib.simulate("exponential", **design, replications=2000, seed=1, workers=1)
    rows = table([("scale", "bias", bias), ("scale", "mse", mse)], scale=2, n=20, method="mle")
    paper = Paper("test", "exponential", [])
    assert paper.simulation(rows, study, 2000, "").verdict.tolist() == verdicts
    assert paper.compare(rows.assign(n=21), study, 2000).empty


def test_a_paper_file_takes_every_measure_of_a_study(check):
    """The MLE of an exponential mean is gamma distributed, so SciPy knows its median."""
    median_bias = stats.gamma(20, scale=1 / 20).median() - 1
    dossier = check(f"""
        model: exponential
        simulations:
          - table: 1
            replications: 5000
            true: {{scale: 1}}
            columns: [n, scale median_bias]
            rows: [20 {median_bias:.4f}, 30 0.2000]
    """)
    assert [claim.verdict for claim in dossier.ledger.claims.values()] == [
        "confirmed",
        "not_reproduced",
    ]
