"""The data sets and the published tables that ship with the package."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lifelib.estimation.sample import Sample
from lifelib.messages import unknown

if TYPE_CHECKING:
    import pandas as pd

_PACKAGE = Path(__file__).parents[1]
# An installed package holds the data. In a checkout they lie beside it.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


LABELS = {
    "bladder": "remission (months)",
    "copper": "copper (ppm)",
    "glass_fibre": "strength",
    "kevlar": "fatigue life",
    "proschan": "time (hours)",
    "transceiver": "repair time",
    "turbocharger": "time (1,000 hours)",
    "wang": "time",
    "windshield_failure": "time (1,000 hours)",
    "windshield_service": "time (1,000 hours)",
}


def _data_file(folder: str, name: str, what: str) -> Path:
    files = {path.stem: path for path in sorted((DATA / folder).glob("*.csv"))}
    if not isinstance(name, str) or name not in files:
        raise unknown(what, name, files)
    return files[name]


def dataset(name: str) -> np.ndarray:
    """One of the ten data sets that the papers fit, such as "kevlar", as an array of times."""
    return np.loadtxt(_data_file("datasets", name, "data set"), skiprows=1)


def records(name: str) -> "pd.DataFrame":
    """A censored data set, with any covariates: "cracks", "fans", "lung" or "veterans"."""
    import pandas as pd

    return pd.read_csv(_data_file("records", name, "censored data set"))


def labelled(name: str) -> Sample:
    """A data set as a sample that knows what it measures."""
    return Sample(dataset(name), label=LABELS[name])


def paper_file(key: str) -> Path:
    """Find `papers/KEY.yaml` under the working folder or beside it, or else the book's own."""
    for folder in Path("papers"), Path("../papers"), DATA.with_name("papers"):
        if (path := folder / f"{key}.yaml").is_file():
            return path
    raise ValueError(f"there is no paper file papers/{key}.yaml")


def published(paper: str, *tables: int) -> "pd.DataFrame":
    """Give tables of a paper, with one printed number in each row, and its table's number."""
    import pandas as pd

    def read(table: int) -> pd.DataFrame:
        path = DATA / "published" / paper / f"table{table:02}.csv"
        rows = pd.read_csv(path, dtype={"printed": str}, keep_default_na=False)
        return rows.assign(table=table, row=rows.index + 1)

    return pd.concat(map(read, tables), ignore_index=True)
