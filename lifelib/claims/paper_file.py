"""Read a paper's file into a dossier of checks. docs/paper-file.md describes the file."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import yaml

from lifelib.claims.dossier import Cause, Dossier, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.definitions import OF_A_BASELINE, read_models
from lifelib.claims.file.entries import Entry, Problems
from lifelib.claims.fit_tables.fit_entries import read_fits
from lifelib.claims.formulas.formula_entries import read_formula
from lifelib.claims.ledger import Ledger
from lifelib.claims.properties.shape_entries import read_shape
from lifelib.claims.properties.value_entries import read_values
from lifelib.claims.study_tables.study_entries import read_simulation
from lifelib.claims.truth.abbreviations import Abbreviations
from lifelib.expressions.tex.macros import read_macros
from lifelib.messages import InputErrors, unknown
from lifelib.reading.yaml_files import read_yaml
from lifelib.simulation.running import Runner


def _read_causes(dossier: Dossier, causes: Entry) -> None:
    for key, entry in causes.fields().items():
        with entry.apart():
            fields = entry.fields(keys.CAUSE, "title")
            covers = fields.pop("covers").one_or_more() if "covers" in fields else []
            texts = {name: value.text() for name, value in fields.items()}
            cause = Cause(**texts, covers=tuple(item.text() for item in covers))
            if cause.changes not in keys.EFFECTS:
                raise unknown("effect", cause.changes, keys.EFFECTS)
            dossier.causes[key] = cause


def _read_head(document: Entry, dossier: Dossier) -> tuple[dict[str, Entry], bool]:
    """Read what all claims share. Give the file's keys, and whether the claims can rely on it."""
    if (version := document.fields().get("version")) is None or version.text() != keys.VERSION:
        problem = f"this lifelib reads files with 'version: {keys.VERSION}'"
        raise (version or document).error(problem)
    fields, problems = document.fields(keys.FILE), document.problems
    with document.apart():
        dossier.title = text_of(fields, "title", dossier.title)
    if "macros" in fields:
        with fields["macros"].apart():
            lines = (item.text() for item in fields["macros"].one_or_more())
            dossier.macros = read_macros("\n".join(lines))
    if "causes" in fields:
        with fields["causes"].apart():
            _read_causes(dossier, fields["causes"])
    is_sound = not problems.count
    # A fault in an abbreviation or a model spoils only the claims that use it.
    known = Abbreviations((), OF_A_BASELINE, dossier.macros)
    with document.apart():
        known = known.with_let(fields.get("let"))
        dossier.let = fields.get("let")
    with document.apart():
        read_models(dossier, fields, known)
    before = problems.count
    if "grid" in fields and dossier.model is not None and "formulas" in fields:
        with fields["grid"].apart():
            dossier.grid = dossier.grid_of(dossier.model, fields["grid"])
    return fields, is_sound and problems.count == before


def _whole(read: Callable[[Dossier, Entry], None], dossier: Dossier, entry: Entry) -> None:
    """Read a claim that is kept whole, or left out whole if any part is at fault."""
    with dossier.whole_or_not_at_all(entry):
        read(dossier, entry)


def _read_claims(dossier: Dossier, file: Mapping[str, Entry], folder: Path, runner: Runner) -> None:
    readers = {
        "formulas": partial(read_formula, seen=set()),
        "fits": partial(_whole, partial(read_fits, folder=folder)),
        "simulations": partial(_whole, partial(read_simulation, runner=runner)),
        "values": partial(_whole, read_values),
        "shapes": partial(_whole, read_shape),
    }
    for section, read in readers.items():
        if section in file:
            with file[section].apart():
                for entry in file[section].items():
                    read(dossier, entry)


def read_paper(
    path: str | Path,
    runner: Runner | None = None,
    ledger: Ledger | None = None,
    strict: bool = True,
) -> Dossier:
    """Give the file's checks, not yet run; or raise one error with all that is wrong in it.

    Unless it is `strict`, a claim at fault is only left out, and the dossier has the `errors`.
    """
    path, problems = Path(path), Problems()
    try:
        root = read_yaml(path, yaml.compose)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None
    if root is None:
        start = f"start it with 'version: {keys.VERSION}'"
        raise ValueError(f"{path}, line 1: the file is empty: {start}")
    document, is_sound = Entry(root, "the file", problems), False
    dossier = Dossier(path.stem, ledger or Ledger(path.stem))
    with document.apart():
        fields, is_sound = _read_head(document, dossier)
        _read_claims(dossier, fields, path.parent, runner or Runner())
    dossier.errors = problems.told(path)
    if dossier.errors and (strict or not is_sound or not dossier.checks):
        raise InputErrors(dossier.errors)
    return dossier
