"""A censoring scheme as a paper gives it, and as `simulate` takes it."""

import re
from collections.abc import Mapping
from itertools import groupby

from lifelib.claims.file.entries import Entry
from lifelib.limits import MAX_OBSERVATIONS
from lifelib.messages import unknown
from lifelib.simulation.sampling import SCHEMES, Censoring, check_censoring, removals

# What papers call the details of a scheme
DETAILS = {name: name for name in ("fraction", "time", "failures", "removals")}
DETAILS |= {"T": "time", "m": "failures", "r": "failures", "R": "removals"}


def read_removals(entry: Entry) -> list[int]:
    """Read a list, or a text such as (5, 0*9), in which 0*9 or 0^9 is nine zeros."""
    text = ", ".join(item.text() for item in entry.one_or_more())
    plan: list[int] = []
    for word in re.findall(r"[^\s,;()\[\]{}$]+", re.sub(r"\s*[*^∗]+[\s{*]*", "*", text)):
        if not (match := re.fullmatch(r"(\d{1,9})(?:\*(\d{1,9}))?", word)):
            raise entry.error(f"{word!r} is not a removal such as 3, or 0*9 for nine zeros")
        repeats = int(match[2] or 1)
        if len(plan) + repeats > MAX_OBSERVATIONS:
            raise entry.error(f"the removals are past the limit of {MAX_OBSERVATIONS:,}")
        plan += [int(match[1])] * repeats
    return plan


def read_details(entry: Entry) -> dict[str, Entry]:
    """Read a table's `censoring:`, which is a scheme alone, or a scheme with details."""
    if not entry.is_mapping:
        return {"scheme": entry}
    return {DETAILS.get(key, key): value for key, value in entry.fields(DETAILS, "scheme").items()}


def _plan(details: Mapping[str, Entry], n: int) -> list[int]:
    """Give the number of units removed at each failure, of `n` on test."""
    m = details["failures"].whole(1, n) if "failures" in details else 0
    given = details["removals"]
    if not given.is_list and (place := given.text().lower()) in ("first", "last"):
        if not m:
            raise ValueError(f"removals at the {place} failure need the number of failures, m")
        zeros = [0] * (m - 1)
        return [n - m, *zeros] if place == "first" else [*zeros, n - m]
    plan = read_removals(given)
    if m and len(plan) != m:
        raise ValueError(f"there are {len(plan)} removals for {m} failures")
    return plan


def scheme_of(details: Mapping[str, Entry], n: int) -> Censoring | None:
    """Give the censoring of one cell, or None if no unit is censored."""
    if (scheme := details["scheme"].text()) not in SCHEMES:
        raise details["scheme"].error(unknown("censoring scheme", scheme, SCHEMES))
    found: dict[str, object] = {"scheme": scheme}
    if "fraction" in details:
        text = details["fraction"].text()
        share = details["fraction"].with_text(text.rstrip("\\% ")).number()
        found["fraction"] = share / 100 if text.endswith("%") else share
        if share == 0:
            return None
    if "time" in details:
        found["time"] = details["time"].number()
    if "removals" in details:
        found["removals"] = _plan(details, n)
    elif "failures" in details:
        found["failures"] = details["failures"].whole(1, n)
    check_censoring(found)
    complete = scheme != "type1" and not removals(found, n).any()
    return None if complete else found


def described(censoring: Censoring | None) -> str:
    """Write a scheme in words, such as "progressive with removals 5 0*9"."""
    if censoring is None:
        return "none"
    [(detail, value)] = [pair for pair in censoring.items() if pair[0] != "scheme"]
    if detail == "removals":
        runs = [(removal, len(list(run))) for removal, run in groupby(value)]
        value = " ".join(f"{removal}*{times}".removesuffix("*1") for removal, times in runs)
    return f"{censoring['scheme']} with {detail} {value}"
