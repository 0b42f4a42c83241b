"""Frames of fits, studies and judged cells, made ready for a reader."""

from collections.abc import Mapping, Sequence

import pandas as pd

from lifelib.display.prose import VERDICT_LABELS, plain
from lifelib.distributions import catalog
from lifelib.distributions.model import glyph
from lifelib.estimation.comparison import ranking
from lifelib.estimation.fitting import Fit
from lifelib.estimation.statistics import STATISTICS
from lifelib.simulation.measures import MEASURES

LOGLIK = STATISTICS["loglik"].heading
HEADINGS = {name: row.heading for name, row in (MEASURES | STATISTICS).items()}
HEADINGS |= {"se": "SE", "cv": "CV", "ci_length": "length"}


def _model_name(key: str) -> str:
    return catalog.model(key).name if key in catalog.models() else plain(key)


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn the keys in a frame into names, and its headers into words."""
    words = {
        "model": _model_name,
        "dataset": lambda name: plain(name.replace("_", " ")),
        "method": str.upper,
        "parameter": glyph,
        "statistic": lambda name: HEADINGS.get(name, plain(name)),
        "verdict": VERDICT_LABELS.get,
        "printed": lambda text: text.replace("<", r"\<"),
    }
    frame = frame.assign(**{key: frame[key].map(f) for key, f in words.items() if key in frame})
    headers = HEADINGS | {"n": "$n$", "k": "$k$", "dataset": "data", "config": "config."}
    return frame.rename(columns=lambda name: headers.get(name) or glyph(str(name)))


def side_by_side(cells: pd.DataFrame) -> pd.DataFrame:
    """Set each printed number of some judged cells beside ours."""
    point = "config" if "config" in cells else "table upsilon omega alpha theta beta p"
    shown = f"{point} dataset model n method parameter statistic printed computed verdict"
    return readable(cells[[name for name in shown.split() if name in cells]])


def agreement(protocols: Mapping[str, pd.DataFrame], by: str = "method") -> pd.DataFrame:
    """Count, for each protocol, how many of the compared cells agree with the paper's."""

    def share(cells: pd.DataFrame) -> str:
        read = cells.verdict != "unreadable"
        return f"{(cells.verdict == 'confirmed').sum()} / {read.sum()}"

    def header(key: object) -> str:
        if by == "method":
            return str(key).upper()
        if by == "config":
            return f"config. {key}"
        return HEADINGS.get(str(key)) or glyph(str(key))

    rows = [
        {"Protocol": name}
        | {header(key): share(part) for key, part in cells.groupby(by, sort=False)}
        | {"All": share(cells)}
        for name, cells in protocols.items()
    ]
    return pd.DataFrame(rows)


def _outcome(fit: Fit) -> str:
    if fit.status in ("converged", "flat"):
        return fit.status
    return plain(fit.reasons[0] if fit.reasons else fit.message)


def ranked(fits: Sequence[Fit]) -> pd.DataFrame:
    """List fits to one sample, best first."""
    frame = ranking(fits)
    outcomes = {fit.model.key or fit.model.name: _outcome(fit) for fit in fits}
    frame = frame.assign(optimum=frame.model.map(outcomes))
    return readable(frame[["model", "k", "loglik", "aic", "bic", "ks", "optimum"]])


def refits(summary: pd.DataFrame) -> pd.DataFrame:
    """List the likelihood of each printed fit: as stated, at its estimates, and at the optimum."""
    names = {
        "printed_loglik": f"{LOGLIK} printed",
        "loglik_at_printed": f"{LOGLIK} at its estimates",
        "best_loglik": f"best {LOGLIK}",
    }
    frame = summary[["dataset", "model", *names]].assign(optimum=summary.fit.map(_outcome))
    return readable(frame.rename(columns=names))
