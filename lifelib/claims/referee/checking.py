"""A paper's file, from its first line to the last verdict. See docs/checking-a-paper.md."""

from dataclasses import replace
from pathlib import Path

import yaml

from lifelib.claims.ledger import Ledger
from lifelib.claims.paper import Paper
from lifelib.claims.referee.dossier import Dossier
from lifelib.claims.referee.entries import Entry
from lifelib.claims.referee.fits import read_fits
from lifelib.claims.referee.formulas import check_formula
from lifelib.claims.referee.simulations import read_simulation
from lifelib.distributions import catalog
from lifelib.distributions.custom import define
from lifelib.distributions.model import Model
from lifelib.distributions.probing import spread
from lifelib.reading.yaml_files import read_yaml
from lifelib.simulation.running import Runner

VERSION = "1"
SECTIONS = ("title", "model", "rivals", "grid", "let", "formulas", "fits", "simulations")
GRID_POINTS = 6


def _model(entry: Entry) -> Model:
    with entry.blamed():
        if not entry.is_mapping:
            return catalog.model(entry.text())
        fields = entry.fields(["name", "cdf", "sf", "generator", "baseline", "ranges", "support"])
        ranges, support = fields.pop("ranges", None), fields.pop("support", None)
        return define(
            **{name: value.text() for name, value in fields.items()},
            ranges=ranges.box() if ranges else None,
            support=support.ends() if support else None,
        )


def _check_formulas(dossier: Dossier, fields: dict[str, Entry]) -> None:
    if (model := dossier.model) is None:
        raise fields["formulas"].error("formulas need a 'model:' to be checked against")
    grid = [] if "grid" in fields else spread(model, GRID_POINTS)
    for entry in fields["grid"].items() if "grid" in fields else ():
        with entry.blamed():
            grid.append(model.checked(entry.point()))
    abbreviations = fields["let"].by_parameter() if "let" in fields else {}
    for entry in fields["formulas"].items():
        paper = Paper(dossier.ledger.paper, model, grid)
        check_formula(paper, entry, abbreviations)
        if paper.claims.keys() & dossier.ledger.claims.keys():
            raise entry.error(
                "another formula has the same 'where:': tell them apart, as 3a and 3b"
            )
        dossier.ledger.claims |= paper.claims


def _check(path: Path, runner: Runner) -> Dossier:
    if (root := read_yaml(path, yaml.compose)) is None:
        raise ValueError(f"line 1: the file is empty: start it with 'version: {VERSION}'")
    document = Entry(root, "the file")
    if (version := document.fields().get("version")) is None or version.text() != VERSION:
        raise (version or document).error(f"this lifelib reads files with 'version: {VERSION}'")
    fields = document.fields(SECTIONS, "version")
    dossier = Dossier(fields["title"].text() if "title" in fields else path.stem, Ledger(path.stem))
    models = {}
    if "model" in fields:
        dossier.model = model = _model(fields["model"])
        models[model.key or model.name] = model
    for name, entry in (fields["rivals"].fields() if "rivals" in fields else {}).items():
        if name in models:
            raise entry.error(f"{name} is the name of the paper's own model")
        models[name] = replace(_model(entry), name=name, key="")

    def items(section: str) -> list[Entry]:
        return fields[section].items() if section in fields else []

    # The tables are read first, so that a slip in the file is reported before the long work.
    checks = [read_fits(dossier, entry, models, path.parent) for entry in items("fits")]
    checks += [read_simulation(dossier, entry, runner) for entry in items("simulations")]
    if "formulas" in fields:
        _check_formulas(dossier, fields)
    for check in checks:
        check()
    if not dossier.ledger.claims:
        raise document.error("nothing here can be checked: give formulas, fits or simulations")
    return dossier


def check_paper(path: str | Path, workers: int | None = None) -> Dossier:
    runner = Runner(workers)
    try:
        return _check(Path(path), runner)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None
