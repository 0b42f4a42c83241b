"""Adds lifelines' fits to those that fits.R wrote."""

import lifelines
import numpy as np
import pandas as pd

FITTERS = {"weibull": lifelines.WeibullAFTFitter, "lognormal": lifelines.LogNormalAFTFitter}
PROGRAM = f"lifelines {lifelines.__version__}"


def fitted(data, model, terms):
    fitter, data = FITTERS[model](), data.fillna({"upper": np.inf})
    options = {"formula": " + ".join(["1", *terms]), "fit_options": {"ftol": 1e-15, "maxiter": 999}}
    if data.entry.any():  # with its own start and optimiser, its Weibull diverges
        start = [7.0, *[0.0] * len(terms), 2.0 if model == "weibull" else -2.0]
        options |= {"entry_col": "entry", "initial_point": np.array(start)}
        options["fit_options"] = {"xatol": 1e-8, "fatol": 1e-14, "maxiter": 999}
        fitter._scipy_fit_method = "Nelder-Mead"
    if ((data.lower < data.upper) & (data.upper < np.inf)).any():
        # It takes no 0, and its lognormal none much nearer. Below these, F is under 1e-14.
        data["lower"] = data.lower.clip(lower=1e-9 if model == "weibull" else 0.01)
        return fitter.fit_interval_censoring(data, "lower", "upper", **options)
    return fitter.fit(data.assign(failed=data.upper < np.inf), "lower", "failed", **options)


rows = [row for row in pd.read_csv("fits.csv").to_dict("records") if row["program"] != PROGRAM]
for name in "cosmesis", "channing", "yearly", "lung":
    data = pd.read_csv(f"{name}.csv")
    for terms in [], list(data)[3:]:
        for model in FITTERS:
            found = fitted(data, model, terms)
            location = found.standard_errors_[found._primary_parameter_name]
            order = sorted(location.index, key=lambda term: (term != "Intercept", term))
            se = [*location[order], *found.standard_errors_[found._ancillary_parameter_name]]
            case = {"program": PROGRAM, "data": name, "model": model, "covariates": " ".join(terms)}
            se = " ".join(f"{value:.8g}" for value in se)
            rows.append(case | {"loglik": found.log_likelihood_, "se": se})
pd.DataFrame(rows).to_csv("fits.csv", index=False)
