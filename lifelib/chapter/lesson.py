"""A page's parameters, and the studies that they describe."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from lifelib.chapter import memory, protocol
from lifelib.display.pictures import keep_pictures
from lifelib.display.prose import plain, say
from lifelib.display.style import use_style
from lifelib.display.tables import to_csv
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.sample import Sample
from lifelib.messages import unknown, whole_number
from lifelib.reading.datasets import labelled
from lifelib.reading.samples import READER_OPTIONS, read_sample
from lifelib.simulation.running import Runner
from lifelib.simulation.study import Study

_DESIGN = ("configurations", "sample_sizes", "methods", "replications", "seed")
STUDY_FILE = "main-study.csv"  # every measure, for comparing a rerun with the book


def _read(data_file: object, options: object) -> Sample:
    """Read the reader's own data. Both parameters may be anything that a user has typed."""
    known = READER_OPTIONS
    if not isinstance(options, Mapping):
        raise ValueError(f"data_options must name some of {', '.join(known)}, not {options!r}")
    if misspelt := [name for name in options if name not in known]:
        raise unknown("entry of data_options", misspelt[0], known)
    if not isinstance(data_file, str | Path):
        raise ValueError(f"data_file must be the path of a file, not {data_file!r}")
    return read_sample(data_file, **options)


class Lesson:
    """A page's parameters, refused at once if invalid. `parameters` is the notebook's `globals()`.

    With a `model`, they describe a study of it. `own` is the reader's `data_file`, as a sample.
    It may have intervals and late entry only if the page takes `any_censoring`.
    """

    def __init__(
        self,
        parameters: Mapping[str, Any],
        model: str | Model | None = None,
        any_censoring: bool = False,
    ) -> None:
        get = parameters.get
        self.runner = Runner(get("workers"), os.environ.get("LIFELIB_CACHE"), get("scheduler"))
        whole_number("seed", get("seed", 0), 0)
        whole_number("replications", get("replications", 1), 1)
        if model is not None:
            self.study = Study(catalog.model(model), *(parameters[name] for name in _DESIGN))
            self._asked = protocol.asked_for(parameters)
            protocol.applied(self.study, self._asked, {})  # refuses a bad one before any work
            self._main = self.study
        self.has_usual_protocol = True
        options = get("data_options") or {}
        self.own = None if get("data_file") is None else _read(get("data_file"), options)
        if self.own is not None and not any_censoring:
            self.own.require_plain("this chapter")
        use_style()
        keep_pictures(memory.remembered)

    def sample(self, name: str) -> Sample:
        """Give the reader's own data if there is any, and otherwise this data set."""
        return labelled(name) if self.own is None else self.own

    def run(self, **usual: Any) -> pd.DataFrame:
        """Run the page's main study under its `start`, `bounds` and `censoring`, and state them.

        `usual` is the protocol that the page was written for, and that its verdicts need.
        """
        self._main = protocol.applied(self.study, self._asked, usual)
        self.has_usual_protocol = protocol.same(self._main, replace(self.study, **usual))
        say(protocol.stated(self._main, self.study.methods, self.has_usual_protocol))
        summary = self.vary()
        if folder := os.environ.get("LIFELIB_OUTPUT"):
            truths = [json.dumps(values) for values in self._main.configurations]
            described = summary.assign(configuration=[truths[i - 1] for i in summary.config])
            to_csv(described, Path(folder, STUDY_FILE))
        return summary

    def vary(self, **changes: Any) -> pd.DataFrame:
        """Run the study of `run`, protocol and all, with these fields of `Study` changed."""
        return self.runner.summary(_changed(self._main, changes))

    def simulate(self, **changes: Any) -> pd.DataFrame:
        """Run a side study: the page's grid, with no protocol but what `changes` give."""
        return self.runner.summary(_changed(self.study, changes))

    def estimates(self, **changes: Any) -> pd.DataFrame:
        """Run a side study as `simulate` does, and give a row for each fit."""
        return self.runner.estimates(_changed(self.study, changes))


def _changed(study: Study, changes: Mapping[str, Any]) -> Study:
    study = replace(study, **changes)
    for misfit in study.misfits():  # a warning reaches only the terminal
        say(f":::{{warning}}\nIn {plain(misfit)}.\n:::")
    return study
