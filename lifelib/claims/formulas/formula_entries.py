"""Read the `formulas:` of a paper's file into checks.

An `Item` gives its formulas. Each is read as a `Chain`, gets its true side from targets.py and its
points from claimed_range.py, and becomes an `Equation`, which judges it.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from lifelib.claims.claim import AsRead
from lifelib.claims.dossier import Check, Dossier, place, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.entries import Entry, Reported
from lifelib.claims.formulas import claimed_range
from lifelib.claims.formulas.chains import Chain, Subject
from lifelib.claims.formulas.equation import Equation, Stated
from lifelib.claims.formulas.item import Item, Written
from lifelib.claims.formulas.readings import Candidate
from lifelib.claims.formulas.targets import read_equals, subject_of, target_of
from lifelib.claims.ledger import formula_id
from lifelib.claims.truth.kinds import COUNT, DERIVATIVES, KINDS, TIME, Variable
from lifelib.claims.truth.points import Domain
from lifelib.claims.truth.theory import SAMPLE
from lifelib.expressions import parser

ILLEGIBLE = "?"  # stands for a formula that is `lost:`


class _Version(NamedTuple):
    """A formula as printed, as corrected or as misread, with the entry to blame for its faults."""

    entry: Entry
    chain: Chain


def _versions(item: Item, written: Written, subject: Subject) -> dict[str, _Version]:
    """Read a formula and its other versions, each even if one before it is at fault."""
    entries = {
        "printed": written.entry,
        "corrected": written.corrected,
        "misread": item.fields.get("misread"),
    }
    found, is_sound = {}, True
    for role, entry in entries.items():
        if entry is None or (entry.text() == ILLEGIBLE and "lost" in item.fields):
            continue
        case = written.case if role == "printed" else None
        with entry.apart():
            chain = Chain(item.language, entry.text(), item.declared, written.key, subject, case)
            found[role] = _Version(entry, chain)
        is_sound = is_sound and role in found
    if not is_sound:
        raise Reported
    return found


def _aliases(chain: Chain, variables: Mapping[str, Variable], allowed: set[str]) -> dict[str, str]:
    """Find other names for the time: an x in a formula labelled f(y), or an x_i outside any sum."""
    times = [name for name, variable in variables.items() if variable.values is TIME.values]
    if len(times) != 1:
        return {}
    [time] = times
    others = {"x", "t", "x_i"} if time == chain.line.argument else {f"{time}_i"}
    return dict.fromkeys(sorted((chain.used & others) - allowed), time)


def _lines(
    item: Item,
    versions: Mapping[str, _Version],
    equals: Candidate | None,
    variables: Mapping[str, Variable],
    domain: Domain,
) -> dict[str, Stated]:
    """Finish reading each version, now that the names which it may use are known."""
    allowed = {*domain.choices, SAMPLE} if domain.has_sample else {*domain.choices}
    if equals is not None and (strange := sorted(equals.free - {*item.parameters} - allowed)):
        raise item.fields["equals"].error(item.language.unknown(strange[0], domain.choices))
    lines = {}
    for role, (entry, chain) in versions.items():
        with entry.blamed():
            lines[role] = chain.printed(allowed, _aliases(chain, variables, allowed))
    return lines


def _doubt(item: Item, chain: Chain | None, equals: Candidate | None) -> str:
    """Give a reason why a formula must not be refuted, if there is one."""
    if equals is not None and equals.guesses:
        piece = equals.guesses[-1].piece
        return f"What it should equal rests on a guess at the meaning of {piece}"
    return claimed_range.doubt_of_range(item, chain) if chain else ""


def _equation(item: Item, written: Written) -> Equation:
    """Read one formula with all that is needed to judge it."""
    fields, equals = item.fields, read_equals(item)
    versions = _versions(item, written, subject_of(item, written, equals))
    chains = [version.chain for version in versions.values()]
    first = chains[0] if chains else None

    used = {name for chain in chains for name in chain.used}
    if equals is not None:
        used |= equals.free - {*item.parameters}
    target = target_of(item, written, equals, used, first.line.argument if first else "")

    has_sample = SAMPLE in used or SAMPLE in target.truth.plain.free
    size = {"n": COUNT} if has_sample else {}
    domain = claimed_range.domain_of(item, size | target.variables, has_sample)
    lines = _lines(item, versions, equals, target.variables, domain)
    conditions = claimed_range.restrict(domain, fields.get("when"))
    if first:
        conditions += claimed_range.restrict_as_printed(domain, first)

    note, lost = text_of(fields, "note"), text_of(fields, "lost")
    return Equation(
        where=place(fields["where"]) + written.suffix,
        what=text_of(fields, "what", target.what),
        as_read=AsRead(target.label, claimed_range.in_tex(conditions), note, lost),
        truth=target.truth,
        domain=domain,
        preferred=claimed_range.preferred(domain, target.kind),
        printed=lines.get("printed"),
        corrected=lines.get("corrected"),
        misread=lines.get("misread"),
        cause=text_of(fields, "cause"),
        doubt=_doubt(item, first, equals),
    )


def _add_checks(dossier: Dossier, equation: Equation, section: str, seen: set[str]) -> None:
    """Add a formula's check.

    In a chain such as "E(X) = ∫ ... = 1/λ", an earlier step may take far longer than the result.
    Such a chain gets a second check, so that the result keeps its verdict if the whole times out.
    """
    where, what = equation.where, equation.what
    if (id := formula_id(where, what)) in seen:
        advice = "as 3a and 3b" if where.startswith("eq ") else "with 'what:'"
        raise ValueError(f"another formula has the same 'where:': tell them apart, {advice}")
    seen.add(id)
    quick = equation.without_slow_steps()
    run, give_up = partial((quick or equation).check, dossier), partial(equation.give_up, dossier)
    dossier.checks.append(Check(where, run, give_up, section, what))
    if quick:  # the whole chain's verdict replaces that one, unless it runs out of time
        whole = partial(equation.check, dossier)
        dossier.checks.append(Check(where, whole, section=section, what=what))


def _check_syntax(written: Entry) -> None:
    """Check a formula's syntax, which is all that can be checked without the model."""
    if not written.is_mapping:
        with written.blamed():
            if not parser.is_tex(written.text()) and written.text() != ILLEGIBLE:
                parser.read(written.text())


def _key_of_formula(entry: Entry, fields: Mapping[str, Entry]) -> str:
    """Find the one key of an item that holds its formula."""
    given = [key for key in fields if key in (*KINDS, *DERIVATIVES, "printed")]
    if len(given) == 1 and ("printed" in fields) == ("equals" in fields):
        return given[0]
    if not entry.is_sound(keys.FORMULA):
        raise Reported
    raise entry.error(
        "give one formula beside 'where:', as 'printed:' with 'equals:', "
        f"or as one of {', '.join([*KINDS, *DERIVATIVES])}"
    )


def _read_item(dossier: Dossier, entry: Entry) -> tuple[Item, list[Written]]:
    fields = entry.fields(keys.FORMULA, "where")
    key = _key_of_formula(entry, fields)
    try:
        item = Item(dossier, entry, fields)
    except Reported:
        _check_syntax(fields[key])
        raise
    return item, item.formulas(key)


def read_formula(dossier: Dossier, entry: Entry, seen: set[str]) -> None:
    """Read one item of `formulas:` into its checks. `seen` has the ids of those before it."""
    problems = entry.problems.count
    formulas: list[Written] = []
    with dossier.whole_or_not_at_all(entry):
        item, formulas = _read_item(dossier, entry)
    is_sound = entry.problems.count == problems  # a misspelt `when` could make a true formula fail
    for written in formulas:
        with dossier.whole_or_not_at_all(entry, written.suffix if is_sound else ""):
            with written.entry.blamed():
                item.check_parameters(written)
                equation = _equation(item, written)
            if is_sound:
                _add_checks(dossier, equation, text_of(item.fields, "section"), seen)
