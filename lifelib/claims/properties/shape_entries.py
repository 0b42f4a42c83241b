"""The `shapes:` of a paper's file: how the hazard or the density rises and falls."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from lifelib.claims.claim import Claim
from lifelib.claims.dossier import Check, Dossier, place, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.entries import Entry
from lifelib.claims.formulas.claimed_range import restrict
from lifelib.claims.properties.turns import Evidence, ShapeJudge, shape_name
from lifelib.claims.truth.points import Domain, Params
from lifelib.distributions.model import glyph
from lifelib.messages import unknown

MOST_MEMBERS = 150
_NOUNS = {"hazard": "hazard", "pdf": "density"}
_SYNONYMS = {"upside-down bathtub": "unimodal", "ifr": "increasing", "dfr": "decreasing"}


def _turns(entry: Entry) -> str:
    """Read a shape, such as "bathtub" or "increasing-bathtub", into its turns."""
    text = entry.text().lower().removesuffix("-shaped")
    words = [_SYNONYMS[text]] if text in _SYNONYMS else text.split("-")
    for word in words:
        if word not in keys.SHAPES:
            raise entry.error(unknown("shape", word, keys.SHAPES))
    return "".join(keys.SHAPES[word] for word in words)


def _special(members: list[Params]) -> list[Params]:
    """Make members with some parameters at exactly 1, which a shape such as "constant" needs."""
    subsets: list[list[str]] = [[]]
    for name in members[0] if members else ():
        subsets += [[*subset, name] for subset in subsets]
    return [member | dict.fromkeys(subset, 1.0) for subset in subsets[1:] for member in members[:2]]


def _in_words(fields: Mapping[str, Entry], key: str, claimed: str) -> str:
    """Write the claim, such as "the hazard is a bathtub when α ≥ 1"."""
    verb = "can be" if key.endswith("_takes") else "is"
    shape = "a bathtub" if claimed == "-+" else shape_name(claimed)
    words = f"the {_NOUNS[key.removesuffix('_takes')]} {verb} {shape}"
    if when := text_of(fields, "when"):
        when = re.sub(r"\w\w+", lambda word: glyph(word[0]), when)
        words += f" when {when.replace('>=', '≥').replace('<=', '≤')}"
    return f"for {fields['model'].text()}, {words}" if "model" in fields else words


class _ShapeClaim(NamedTuple):
    """One claimed shape. `key` is "hazard" or "pdf", or the same with "_takes"."""

    dossier: Dossier
    domain: Domain
    fields: Mapping[str, Entry]
    key: str
    claimed: str

    def _record(self, evidence: Evidence) -> Claim:
        has_failed = not evidence.holds and bool(evidence.grounds)
        return self.dossier.ledger.statement(
            place(self.fields["where"]),
            _in_words(self.fields, self.key, self.claimed),
            evidence.holds,
            evidence.found,
            second=False if evidence.refuted else None,
            lost=text_of(self.fields, "lost") if has_failed else "",
            note=text_of(self.fields, "note"),
            grounds=evidence.grounds,
        )

    def give_up(self, reason: str) -> None:
        self._record(Evidence(False, reason, grounds="")).is_decided = False

    def check(self) -> None:
        domain, for_some = self.domain, self.key.endswith("_takes")
        members = list(islice(domain.members(), MOST_MEMBERS))
        if for_some and domain.grid is None:
            members += replace(domain, grid=_special(members)).members()
        if not members:
            return self.give_up("no member of the family that was tried meets its condition")
        judge = ShapeJudge(domain.language.theory, self.key.removesuffix("_takes"), self.claimed)
        evidence = judge.somewhere(members) if for_some else judge.always(members)
        if for_some and not evidence.holds and not self.fields.keys() & {"lost", "grid"}:
            advice = "give a 'grid:' with the paper's example"
            evidence = evidence._replace(found=f"{evidence.found}; {advice}")
        claim = self._record(evidence)
        if not evidence.holds:
            claim.cause = text_of(self.fields, "cause")


def read_shape(dossier: Dossier, entry: Entry) -> None:
    """Read one item of `shapes:` into its checks."""
    fields = entry.fields(keys.SHAPE, "where")
    given = [key for key in fields if key.removesuffix("_takes") in _NOUNS]
    if not given and entry.is_sound(keys.SHAPE):
        raise entry.error("give hazard, pdf, hazard_takes or pdf_takes beside 'where:'")
    claims = []
    for key in given:
        shapes = fields[key].one_or_more() if key.endswith("_takes") else [fields[key]]
        claims += [(key, _turns(shape)) for shape in shapes]
    model = dossier.model_of(entry, text_of(fields, "model"))
    # The grid of the formulas is too small for this: only the claim's own replaces the search.
    grid = dossier.grid_of(model, fields["grid"]) if "grid" in fields else None
    domain = Domain(dossier.language(model), grid)
    restrict(domain, fields.get("when"))
    for key, claimed in claims:
        claim = _ShapeClaim(dossier, domain, fields, key, claimed)
        where, section = place(fields["where"]), text_of(fields, "section")
        dossier.checks.append(Check(where, claim.check, claim.give_up, section, key))
