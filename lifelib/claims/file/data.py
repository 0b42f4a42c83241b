"""The `data:` of a table of fits: a file, a data set, or the times as a paper prints them."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lifelib.claims.file import keys
from lifelib.claims.file.censoring import read_removals
from lifelib.claims.file.entries import Entry
from lifelib.estimation.sample import Sample
from lifelib.reading.datasets import dataset
from lifelib.reading.samples import read_sample

_TIME = r"\+?((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?)"
_END = rf"(?:{_TIME}|\.?inf|∞)"
# Each form of a time, with the ends that its groups give
_FORMS: dict[str, Callable[..., tuple[str, str]]] = {
    _TIME: lambda t: (t, t),
    rf"{_TIME}\s*[+*⁺∗]": lambda t: (t, "inf"),
    rf">\s*{_TIME}": lambda t: (t, "inf"),
    rf"<\s*{_TIME}": lambda t: ("0", t),
    rf"{_TIME}[-⁻]": lambda t: ("0", t),
    rf"{_TIME}[-–]{_END}": lambda a, b: (a, b or "inf"),
    rf"[(\[]\s*{_TIME}\s*,\s*{_END}\s*[)\]]": lambda a, b: (a, b or "inf"),
}


def _ends(word: str) -> tuple[float, float] | None:
    """Read a time into the ends of the interval in which the unit failed, or give None."""
    for form, meaning in _FORMS.items():
        if match := re.fullmatch(form, word.replace("−", "-")):
            lower, upper = meaning(*match.groups())
            return float(lower), float(upper)
    return None


def _as_word(item: Entry) -> Entry:
    """Write an item [a, b] of a list as the interval (a, b]. Any other stays as it is."""
    if not item.is_list:
        return item
    return item.with_text(f"({', '.join(end.text() for end in item.items())}]")


def _words(entry: Entry) -> list[Entry]:
    """Split a list or a pasted text into one entry for each time."""
    if entry.is_list:
        return list(map(_as_word, entry.items()))
    text = re.sub(r"\^\{?([+*-])\}?", r"\1", entry.text().replace("$", ""))
    found = re.findall(r"[(\[][^)\]]*[)\]]|(?:[<>] *)?\S+", text)
    words = [part.rstrip(",;.") for part in found]
    return [entry.with_text(word) for word in words if word]


def _times(entry: Entry) -> tuple[np.ndarray, np.ndarray]:
    """Read a list of times into the lower and the upper end of each."""
    found = []
    for word in _words(entry):
        if (ends := _ends(word.text())) is None:
            raise word.error(f"{word.text()!r} is not a time such as 12, 12+, <12 or (10, 12]")
        if ends[1] < ends[0]:
            raise word.error(f"the interval {word.text()} ends before it begins")
        found.append(ends)
    lower, upper = np.reshape(found, (-1, 2)).T
    return lower, upper


def _beside(entry: Entry, values: Sequence[float], size: int) -> np.ndarray:
    """Make an array of values, of which there must be one for each time."""
    if len(values) != size:
        raise entry.error(f"{entry.name} has {len(values)} values for {size} times")
    return np.array(values, float)


def _with_removals(rows: np.ndarray, removals: Entry) -> np.ndarray:
    """Follow each row with one for the units that were withdrawn at its time."""
    lower, upper, _, entry = rows.T
    removed = _beside(removals, read_removals(removals), len(rows))
    when = np.where(np.isinf(upper), lower, upper)
    if np.any(np.diff(when) < 0):
        raise ValueError("the times of a progressive sample must be in increasing order")
    withdrawn = np.column_stack([when, np.full(len(rows), np.inf), removed, entry])
    return np.stack([rows, withdrawn], axis=1).reshape(-1, 4)


def _with_survivors(rows: np.ndarray, fields: Mapping[str, Entry]) -> np.ndarray:
    """Add a row for those of the `n:` units on test that were still working at its end."""
    lower, upper, count, _ = rows.T
    listed = int(count.sum())
    last = max(lower.max(), upper[upper < np.inf].max(initial=0))
    rest = fields["n"].whole(listed) - listed
    stop = fields["stop"].number() if "stop" in fields else last
    if stop < last:
        raise ValueError(f"the test cannot stop at {stop:g}, before the time {last:g}")
    if rest and "removals" in fields and "stop" not in fields:
        raise ValueError(f"the failures and removals make {listed}, not n = {listed + rest}")
    return np.vstack([rows, [stop, np.inf, rest, 0]])


def _inline(fields: Mapping[str, Entry]) -> Sample:
    """Read a sample that is written in the file, with its counts, removals and stopping time."""
    lower, upper = _times(fields["times"])

    def column(key: str, usual: float) -> np.ndarray:
        if key not in fields:
            return np.full(len(lower), usual)
        return _beside(fields[key], [word.number() for word in _words(fields[key])], len(lower))

    rows = np.column_stack([lower, upper, column("count", 1.0), column("entry", 0.0)])
    if "entry" in fields and fields.keys() & {"removals", "n"}:
        raise ValueError("with 'entry:', list the censored units among the times, as 12+")
    if "removals" in fields:
        rows = _with_removals(rows, fields["removals"])
    if "n" in fields:
        rows = _with_survivors(rows, fields)
    elif "stop" in fields:
        raise ValueError("'stop:' needs 'n:', the number of units on test")
    lower, upper, count, entry = rows.T
    return Sample(lower, count=count, upper=upper, entry=entry)


def _from_file(fields: Mapping[str, Entry], folder: Path, covariates: Sequence[str]) -> Sample:
    options: dict[str, Any] = {name: value.text() for name, value in fields.items()}
    options["covariates"] = {name: [name] for name in covariates}
    return read_sample(folder.resolve() / Path(options.pop("file")).expanduser(), **options)


def data_file(entry: Entry, folder: Path) -> Path | None:
    """Give the real path of the file that `data:` names, if it names one."""
    if not entry.is_mapping and _is_pasted(entry):
        return None
    name = entry.fields().get("file") if entry.is_mapping else entry
    return None if name is None else (folder / Path(name.text()).expanduser()).resolve()


def read_data(entry: Entry, folder: Path, covariates: Sequence[str] = ()) -> Sample:
    """Read `data:`. Each of the `covariates` is a column of its file, and keeps its name."""
    with entry.blamed():
        is_file = data_file(entry, folder) is not None
        if covariates and not is_file:
            raise ValueError("covariates need the data in a file, with a column for each")
        if not entry.is_mapping:
            if is_file:
                return _from_file({"file": entry}, folder, covariates)
            return _inline({"times": entry})
        if "times" in entry.fields():
            return _inline(entry.fields(keys.DATA_TIMES))
        if "dataset" in entry.fields():
            return Sample(dataset(entry.fields([], "dataset")["dataset"].text()))
        return _from_file(entry.fields(keys.DATA_FILE, "file"), folder, covariates)


def _is_pasted(entry: Entry) -> bool:
    """Whether it is a list of times, and not the name of a file."""
    if entry.is_list:
        return True
    if re.search(r"\.[a-zA-Z]+$", entry.text()):
        return False
    return sum(_ends(word.text()) is not None for word in _words(entry)) >= 3
