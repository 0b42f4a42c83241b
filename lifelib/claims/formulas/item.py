"""One item of `formulas:`, and the printed formulas that it holds."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lifelib.claims.dossier import Dossier, place, text_of
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.truth.kinds import DERIVATIVES
from lifelib.distributions.model import glyph
from lifelib.expressions import parser
from lifelib.expressions.text import read_text


class Written(NamedTuple):
    """One formula of an item: its only one, one of its cases, or one of its derivatives."""

    key: str  # under which the file has it, such as "pdf", "score" or "printed"
    entry: Entry
    corrected: Entry | None
    by: tuple[str, ...] = ()  # the parameters in which it is a derivative
    case: int | None = None
    suffix: str = ""  # tells its place from those of the item's other formulas


class Item:
    """What the formulas of one item share: its `fields`, its model, and the names that it gives."""

    def __init__(self, dossier: Dossier, entry: Entry, fields: Mapping[str, Entry]) -> None:
        self.dossier, self.fields = dossier, fields
        self.model = dossier.model_of(entry, text_of(fields, "model"))
        self.language = dossier.language(self.model).with_abbreviations(fields.get("let"))
        self.parameters = self.language.theory.parameters
        if "cf" in fields and "i" not in (*self.parameters, *self.language.abbreviations):
            self.language = self.language.with_value("i", read_text("sqrt(-1)"))
        at = fields["at"].by_parameter() if "at" in fields else {}
        self.at = {values.identifier(name): values for name, values in at.items()}
        variables = fields["variables"].one_or_more() if "variables" in fields else []
        self.variables = [one.identifier(parameter_named(one.text())) for one in variables]

    @property
    def declared(self) -> list[str]:
        """The names that `at:` and `variables:` make known."""
        return [*self.at, *self.variables]

    def formulas(self, key: str) -> list[Written]:
        return list(self._derivatives(key) if key in DERIVATIVES else self._cases(key))

    def _cases(self, key: str) -> Iterator[Written]:
        """Give each case of a formula with several, or else the one formula."""
        entry, corrected = self.fields[key], self.fields.get("corrected")
        with entry.blamed():
            count = parser.count_cases(entry.text(), self.language.abbreviations.vocabulary())
        if count == 1 or corrected is not None:
            yield Written(key, entry, corrected)
            return
        for case in range(count):
            yield Written(key, entry, None, case=case, suffix=f" (case {case + 1})")

    def _corrections(self, parts: Mapping[str, Entry]) -> dict[str, Entry]:
        """Read `corrected:` for formulas that are given by parameter."""
        if (corrected := self.fields.get("corrected")) is None:
            return {}
        if corrected.is_mapping:
            return corrected.fields(parts)
        if len(parts) > 1:
            raise corrected.error("give the corrections by parameter, as the formulas are")
        return dict.fromkeys(parts, corrected)

    def _derivatives(self, key: str) -> Iterator[Written]:
        """Give each formula of a mapping by parameter, such as `score:`."""
        parts = self.fields[key].fields()
        corrections = self._corrections(parts)
        share_a_number = len(parts) > 1 and place(self.fields["where"]).startswith("eq ")
        for names, entry in parts.items():
            by = tuple(parameter_named(name) for name in re.split(r"[,\s]+", names.strip()))
            suffix = f" ({' and '.join(map(glyph, by))})" if share_a_number else ""
            yield Written(key, entry, corrections.get(names), by, suffix=suffix)

    def check_parameters(self, written: Written) -> None:
        """Refuse a derivative in an unknown parameter, or in the wrong number of them."""
        if not written.by:
            return
        names = {parameter_named(name, self.model.parameters): 0 for name in written.by}
        self.model.check_names(names, complete=False)
        _, order = DERIVATIVES[written.key]
        if len(written.by) != order:
            raise ValueError(f"name {order} parameter(s) before each formula of a {written.key}")
