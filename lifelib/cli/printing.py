"""Print a command's result as text, CSV or JSON, as its options ask."""

from argparse import Namespace

import pandas as pd

from lifelib.display.tables import csv_text
from lifelib.display.terminal import json_text

# Users' scripts may read these by position, so any later column goes after them.
_FIRST_COLUMNS = {
    "compare": "model method n failures k loglik aic aicc bic hqic ks ks_p cvm ad status message "
    "params se",
    "simulate": "config n method parameter true mean mean_se bias bias_se mse mse_se rmse rmse_se "
    "sd sd_se abs_bias abs_bias_se rab rab_se median_bias median_bias_se median_abs_error "
    "median_abs_error_se ci_length ci_length_se coverage coverage_se estimates intervals "
    "replications converged boundary flat failed",
}


def _in_order(frame: pd.DataFrame, command: str) -> pd.DataFrame:
    first = _FIRST_COLUMNS.get(command, "").split()
    return frame[[*first, *(name for name in frame if name not in first)]]


def print_result(options: Namespace, text: str, frame: pd.DataFrame, value: object = None) -> None:
    """Print the `text`, or the `frame` as CSV, or as JSON the `value` or else the frame's rows."""
    if options.json:
        print(json_text(frame.to_dict("records") if value is None else value))
    elif options.csv:
        print(csv_text(_in_order(frame, options.command)), end="")
    else:
        print(text)
